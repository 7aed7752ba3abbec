namespace RespLru.Cli.Simulate;

/// <summary>One policy's hit ratios.</summary>
/// <param name="Name">As tables spell it.</param>
/// <param name="Colour">Its line in the chart.</param>
/// <param name="IsSetting">False for a yardstick that no server can be set to.</param>
/// <param name="Percents">One for each size.</param>
internal sealed record Curve(string Name, string Colour, bool IsSetting, IReadOnlyList<double> Percents);

/// <summary>Hit ratios by policy and size, which the table and the chart both show.</summary>
/// <param name="Sizes">In rising order, and all in the same unit.</param>
/// <param name="Curves">One for each policy.</param>
internal sealed record HitRatios(IReadOnlyList<CacheSize> Sizes, IReadOnlyList<Curve> Curves);
