namespace RespLru.Values;

/// <summary>How the scores of a member that is in several inputs become one.</summary>
internal enum ScoreAggregate
{
    Sum,
    Min,
    Max,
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

    public static double OrZero(double score) => double.IsNaN(score) ? 0 : score;
}
