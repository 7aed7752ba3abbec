using static RespLru.Values.ScoreArithmetic;

namespace RespLru.Values;

/// <summary>Union, intersection and difference. Each fills <c>result</c>, which must be a new set.</summary>
/// <remarks>
/// Inputs are taken smallest first. An intersection is cheapest that way, and since floating-point sums depend on their
/// order, a union must do the same to give Redis's digits.
/// </remarks>
internal static class SortedSetAlgebra
{
    public static void Union(ScoredInput[] inputs, ScoreAggregate aggregate, SortedSetValue result)
    {
        foreach (ScoredInput input in SmallestFirst(inputs))
        {
            foreach (ScoredMember entry in input)
            {
                result.Gather(entry.Member, OrZero(aggregate.Weigh(entry.Score, input.Weight)), aggregate);
            }
        }

        result.EndGathering();
    }

    public static void Intersection(ScoredInput[] inputs, ScoreAggregate aggregate, SortedSetValue result)
    {
        inputs = SmallestFirst(inputs);
        foreach (ScoredMember entry in inputs[0])
        {
            if (IsInAll(inputs, entry, aggregate, out double total))
            {
                result.Gather(entry.Member, total, aggregate);
            }
        }

        result.EndGathering();
    }

    /// <summary>The size of the intersection, or <paramref name="limit"/> if that is less.</summary>
    public static int CountIntersection(ScoredInput[] inputs, long limit)
    {
        inputs = SmallestFirst(inputs);
        int count = 0;
        foreach (ScoredMember entry in inputs[0])
        {
            if (IsInAll(inputs, entry, ScoreAggregate.Sum, out _) && ++count == limit)
            {
                break;
            }
        }

        return count;
    }

    /// <summary>The members of the first input that are in no other.</summary>
    public static void Difference(ScoredInput[] inputs, SortedSetValue result)
    {
        // Looking each member up in very many small inputs would be quadratic, so those are pooled first.
        var pooled = new SetValue { Store = result.Store };
        List<ScoredInput> others = [new(pooled)];
        foreach (ScoredInput input in inputs.AsSpan(1))
        {
            if (input.Count >= inputs[0].Count / 4)
            {
                others.Add(input);
                continue;
            }

            foreach (ScoredMember entry in input)
            {
                pooled.Add(entry.Member);
            }
        }

        foreach (ScoredMember entry in inputs[0])
        {
            if (!IsInAny(others, entry.Member))
            {
                result.Gather(entry.Member, entry.Score, ScoreAggregate.Sum);
            }
        }

        result.EndGathering();
    }

    // A stable sort, which Array.Sort is not.
    private static ScoredInput[] SmallestFirst(ScoredInput[] inputs) => [.. inputs.OrderBy(input => input.Count)];

    /// <summary>Whether an entry of the first input is in all the others.</summary>
    private static bool IsInAll(ScoredInput[] inputs, ScoredMember entry, ScoreAggregate aggregate, out double total)
    {
        total = OrZero(aggregate.Weigh(entry.Score, inputs[0].Weight));
        foreach (ScoredInput input in inputs.AsSpan(1))
        {
            if (!input.TryGetScore(entry.Member, out double score))
            {
                return false;
            }

            total = aggregate.Combine(total, aggregate.Weigh(score, input.Weight));
        }

        return true;
    }

    private static bool IsInAny(List<ScoredInput> inputs, ReadOnlySpan<byte> member)
    {
        foreach (ScoredInput input in inputs)
        {
            if (input.TryGetScore(member, out _))
            {
                return true;
            }
        }

        return false;
    }
}
