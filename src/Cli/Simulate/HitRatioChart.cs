using System.Xml.Linq;

namespace RespLru.Cli.Simulate;

/// <summary>An SVG chart of hit ratio against size, on a logarithmic axis, with a line for each policy.</summary>
internal sealed class HitRatioChart(HitRatios ratios)
{
    // In pixels. Left, Right, Top and Bottom are the edges of the plot.
    private const int Width = 760;
    private const int Height = 440;
    private const int Left = 64;
    private const int Right = 620;
    private const int Top = 48;
    private const int Bottom = 384;
    private const int MinLabelGap = 64;
    private const int LegendRowHeight = 22;

    private const int GridPercent = 10;
    private const int MaxNameLength = 50;

    private static readonly XNamespace Svg = "http://www.w3.org/2000/svg";

    private readonly int _lowest =
        Math.Min(100 - GridPercent, (int)(Percents(ratios).Min() / GridPercent) * GridPercent);
    private readonly int _highest = Math.Min(100, ((int)(Percents(ratios).Max() / GridPercent) + 1) * GridPercent);

    public XElement Draw(string source, long reads)
    {
        string name = source.EnumerateRunes().Count() > MaxNameLength
            ? string.Concat(source.EnumerateRunes().Take(MaxNameLength)) + "…"
            : source;
        string title = $"Hit ratio by size: {name}, {reads:N0} reads";
        string unit = ratios.Sizes[0].InBytes ? "bytes" : "keys";
        return Shape(
            "svg",
            [("viewBox", $"0 0 {Width} {Height}"), ("width", Width), ("font-family", "sans-serif"), ("font-size", 13)],
            new XElement(Svg + "title", title),
            Shape("rect", [("width", Width), ("height", Height), ("fill", "white")]),
            Shape("text", [("x", Left), ("y", Top - 20), ("font-size", 15), ("font-weight", "bold")], title),
            Label((Left + Right) / 2, Height - 14, "middle", $"size in {unit} (logarithmic)"),
            Grid(),
            ratios.Curves.Select(Plot),
            ratios.Curves.OrderByDescending(curve => curve.Percents.Sum()).Select(LegendRow));
    }

    private static IEnumerable<double> Percents(HitRatios ratios) => ratios.Curves.SelectMany(curve => curve.Percents);

    private static XElement Shape(string name, (string Name, object Value)[] attributes, params object[] content) =>
        new(Svg + name, attributes.Select(attribute => new XAttribute(attribute.Name, attribute.Value)), content);

    private static XElement Label(int x, int y, string anchor, string text) =>
        Shape("text", [("x", x), ("y", y), ("text-anchor", anchor), ("fill", "#333")], text);

    private static XElement GridLine(string path) => Shape("path", [("d", path), ("stroke", "#ddd")]);

    private static XElement PolicyLine(Curve policy, string path) => Shape(
        "path",
        [
            ("d", path), ("fill", "none"), ("stroke", policy.Colour), ("stroke-width", 2),
            ("stroke-dasharray", policy.IsSetting ? "none" : "6 4"),
        ]);

    private static XElement[] LegendRow(Curve policy, int row)
    {
        int y = Top + 8 + (row * LegendRowHeight);
        return [PolicyLine(policy, $"M{Right + 20},{y} h26"), Label(Right + 54, y + 4, "start", policy.Name)];
    }

    private IEnumerable<XElement> Grid()
    {
        for (int percent = _lowest; percent <= _highest; percent += GridPercent)
        {
            yield return GridLine($"M{Left},{Y(percent)} H{Right}");
            yield return Label(Left - 8, Y(percent) + 4, "end", $"{percent}%");
        }

        int lastLabel = -MinLabelGap;
        foreach (CacheSize size in ratios.Sizes)
        {
            if (X(size) - lastLabel >= MinLabelGap)
            {
                lastLabel = X(size);
                yield return GridLine($"M{lastLabel},{Top} V{Bottom}");
                yield return Label(lastLabel, Bottom + 20, "middle", size.InBytes ? $"{size}" : $"{size.Amount:N0}");
            }
        }
    }

    private XElement Plot(Curve policy)
    {
        (int X, int Y)[] points = [.. ratios.Sizes.Select(X).Zip(policy.Percents.Select(Y))];
        return Shape(
            "g",
            [("fill", policy.Colour)],
            new XElement(Svg + "title", policy.Name),
            PolicyLine(policy, "M" + string.Join(" L", points.Select(point => $"{point.X},{point.Y}"))),
            points.Select(point => Shape("circle", [("cx", point.X), ("cy", point.Y), ("r", 3)])));
    }

    private int X(CacheSize size)
    {
        double span = Math.Log((double)ratios.Sizes[^1].Amount / ratios.Sizes[0].Amount);
        double share = span == 0 ? 0.5 : Math.Log((double)size.Amount / ratios.Sizes[0].Amount) / span;
        return Left + (int)Math.Round(share * (Right - Left));
    }

    private int Y(double percent) =>
        Bottom - (int)Math.Round((percent - _lowest) / (_highest - _lowest) * (Bottom - Top));
}
