using RespLru.Values.HyperLogLogs;

namespace RespLru.Values;

/// <summary>The sizes of unions and differences, up to a limit. Null stands for an empty set.</summary>
internal static class SetCounts
{
    /// <summary>Up to this many sets, asking each about a member is cheaper than gathering their members.</summary>
    private const int MaxSetsToAsk = 4;

    public static long Union(SetValue?[] sets, long limit)
    {
        SetValue[] present = [.. sets.OfType<SetValue>()];
        Array.Sort(present, (left, right) => right.Count - left.Count);
        long count = present.Length > 0 ? present[0].Count : 0;
        for (int i = 1; i < Math.Min(present.Length, MaxSetsToAsk) && count < limit; i++)
        {
            count += CountOutside(present[i], present.AsSpan(0, i), limit - count);
        }

        if (present.Length > MaxSetsToAsk && count < limit)
        {
            SetValue rest = SetAlgebra.Union(present[MaxSetsToAsk..]);
            count += CountOutside(rest, present.AsSpan(0, MaxSetsToAsk), limit - count);
        }

        return Math.Min(count, limit);
    }

    /// <summary>What a HyperLogLog of all the members would count.</summary>
    public static long EstimateUnion(SetValue?[] sets, long limit)
    {
        Span<byte> registers = stackalloc byte[HyperLogLog.RegisterCount];
        registers.Clear();
        foreach (SetValue set in sets.OfType<SetValue>())
        {
            foreach (ReadOnlySpan<byte> member in set)
            {
                (int index, int rank) = RegisterUpdate.For(member);
                registers[index] = Math.Max(registers[index], (byte)rank);
            }
        }

        return Math.Min(CardinalityEstimator.FromRegisters(registers), limit);
    }

    public static long Difference(SetValue?[] sets, long limit) =>
        sets[0] is { } first ? CountOutside(first, SetAlgebra.Subtrahends(first, sets), limit) : 0;

    private static long CountOutside(SetValue set, ReadOnlySpan<SetValue> others, long limit)
    {
        long count = 0;
        foreach (ReadOnlySpan<byte> member in set)
        {
            if (SetAlgebra.EachAnswers(false, others, member) && ++count == limit)
            {
                break;
            }
        }

        return count;
    }
}
