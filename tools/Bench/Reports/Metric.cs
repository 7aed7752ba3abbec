namespace RespLru.Bench.Reports;

/// <summary>One row of a table.</summary>
internal sealed record Metric(string Label, string Unit, params Target[] Targets)
{
    /// <summary>True when more is better.</summary>
    public bool IsRate { get; init; }
}
