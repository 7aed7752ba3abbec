namespace RespLru.Values;

/// <summary>How the scores of a member that is in several inputs become one.</summary>
internal enum ScoreAggregate
{
    Sum,
    Min,
    Max,

    /// <summary>A sum in which every score counts as 1, before it is weighted.</summary>
    Count,
}

/// <summary>Arithmetic on scores, in which a product or a sum that is not a number counts as zero.</summary>
internal static class ScoreArithmetic
{
    public static double Combine(this ScoreAggregate aggregate, double total, double score) => aggregate switch
    {
        ScoreAggregate.Min => score < total ? score : total,
        ScoreAggregate.Max => score > total ? score : total,
        _ => OrZero(total + score),
    };

    public static double Weigh(this ScoreAggregate aggregate, double score, double weight) =>
        aggregate == ScoreAggregate.Count ? weight : score * weight;

    public static double OrZero(double score) => double.IsNaN(score) ? 0 : score;
}
