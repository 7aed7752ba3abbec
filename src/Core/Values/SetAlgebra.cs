namespace RespLru.Values;

/// <summary>Operations on one or more sets, where null stands for an empty one. Each result is a new set.</summary>
internal static class SetAlgebra
{
    public static SetValue Union(SetValue?[] sets)
    {
        // Copying a table's blocks is far cheaper than adding its members, and a large result has no order to keep.
        SetValue result = NewResult(sets);
        SetValue? copied = sets.Where(set => set?.Count > SetValue.MaxPackedIntegers).MaxBy(set => set!.Count);
        if (copied is not null)
        {
            result.CopyFrom(copied);
        }

        foreach (SetValue set in sets.OfType<SetValue>().Where(set => set != copied))
        {
            result.AddAll(set);
        }

        return result;
    }

    public static SetValue Intersection(SetValue?[] sets)
    {
        SetValue result = NewResult(sets);
        Intersect(sets, long.MaxValue, member => result.Add(member));
        if (!result.KeepsOrder || sets.MinBy(set => set!.Count) is not { KeepsOrder: true } smallest)
        {
            return result;
        }

        // Adding has sorted any integers that came before the first text. Redis keeps the smallest set's order.
        SetValue ordered = NewResult(sets);
        ordered.CopyFrom(smallest);
        foreach (ReadOnlySpan<byte> member in smallest)
        {
            if (!result.Contains(member))
            {
                ordered.Remove(member);
            }
        }

        return ordered;
    }

    /// <summary>Visits up to <paramref name="limit"/> members that all the sets hold, and counts them.</summary>
    public static int Intersect(SetValue?[] sets, long limit, Action<ReadOnlySpan<byte>>? visit)
    {
        SetValue[] bySize = [.. sets.OfType<SetValue>().OrderBy(set => set.Count)];
        if (bySize.Length < sets.Length)
        {
            return 0;
        }

        int found = 0;
        foreach (ReadOnlySpan<byte> member in bySize[0])
        {
            if (EachAnswers(true, bySize.AsSpan(1), member))
            {
                visit?.Invoke(member);
                if (++found == limit)
                {
                    break;
                }
            }
        }

        return found;
    }

    /// <summary>The members of the first set that none of the others holds.</summary>
    public static SetValue Difference(SetValue?[] sets)
    {
        if (sets[0] is not { } first)
        {
            return new();
        }

        SetValue[] others = Subtrahends(first, sets);
        SetValue result = NewResult(sets);
        foreach (ReadOnlySpan<byte> member in first)
        {
            if (EachAnswers(false, others, member))
            {
                result.Add(member);
            }
        }

        return result;
    }

    /// <summary>Sets that hold just the members of all the sets after the first.</summary>
    public static SetValue[] Subtrahends(SetValue first, SetValue?[] sets)
    {
        // Filtering asks every other set about each member, which is too much when the others are many and small.
        SetValue[] others = [.. sets.Skip(1).OfType<SetValue>()];
        return others.Length > 2
            && (long)first.Count * others.Length / 2 > first.Count + others.Sum(set => (long)set.Count)
            ? [Union(others)]
            : others;
    }

    /// <summary>True when every set holds the member, or when none does.</summary>
    public static bool EachAnswers(bool contains, ReadOnlySpan<SetValue> sets, ReadOnlySpan<byte> member)
    {
        foreach (SetValue set in sets)
        {
            if (set.Contains(member) != contains)
            {
                return false;
            }
        }

        return true;
    }

    // With no input at all the result stays empty, and so needs no store.
    private static SetValue NewResult(SetValue?[] sets) =>
        Array.Find(sets, set => set is not null) is { } input ? new() { Store = input.Store } : new();
}
