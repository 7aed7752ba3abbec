using System.Xml.Linq;

namespace RespLru.Bench.Reports;

/// <summary>An SVG chart of costs as multiples of one rival's, in a group of bars for each measure.</summary>
internal static class BarChart
{
    private const int LabelWidth = 330;
    private const int PlotWidth = 400;
    private const int Width = LabelWidth + PlotWidth + 70;
    private const int BarHeight = 13;
    private const int Gap = 8;
    private const int HeadHeight = 44;

    /// <summary>The axis reaches this ratio at least, so that most charts share a scale.</summary>
    private const double ShortestAxis = 2;

    private static readonly XNamespace Svg = "http://www.w3.org/2000/svg";
    private static readonly string[] Colours = ["#1f6fb0", "#8fc1e8", "#e08a2e", "#999999"];

    /// <param name="scale">Says whose cost is 1.</param>
    /// <param name="series">The names of the bars in each group, of which there are at most four.</param>
    /// <param name="groups">A label, and a ratio or none for each of the series.</param>
    public static XElement Draw(string scale, string[] series, IEnumerable<(string Label, double?[] Ratios)> groups)
    {
        (string Label, double?[] Ratios)[] rows = [.. groups];
        double axis = Math.Max(ShortestAxis, rows.SelectMany(row => row.Ratios).Max() ?? 0);
        int Length(double ratio) => Math.Max(1, (int)(ratio / axis * PlotWidth));

        List<XElement> shapes = [Text(LabelWidth + Length(1), 26, "middle", $"{scale}; shorter is better")];
        for (int i = 0, left = LabelWidth; i < series.Length; left += 30 + (7 * series[i++].Length))
        {
            shapes.Add(Box(left, Gap, 11, 11, Colours[i]));
            shapes.Add(Text(left + 15, Gap, "start", series[i]));
        }

        int top = HeadHeight;
        foreach ((string label, double?[] ratios) in rows)
        {
            shapes.Add(Text(LabelWidth - Gap, top, "end", label));
            for (int i = 0; i < ratios.Length; i++)
            {
                if (ratios[i] is { } ratio)
                {
                    string figure = ratio >= 10 ? $"{ratio:F1}" : $"{ratio:F2}";
                    shapes.Add(Box(LabelWidth, top, Length(ratio), BarHeight - 1, Colours[i]));
                    shapes.Add(Text(LabelWidth + Length(ratio) + 4, top, "start", figure));
                    top += BarHeight;
                }
            }

            top += Gap;
        }

        return new XElement(
            Svg + "svg",
            new XAttribute("viewBox", $"0 0 {Width} {top}"),
            new XAttribute("width", Width),
            new XAttribute("font-family", "sans-serif"),
            new XAttribute("font-size", 11),
            Box(0, 0, Width, top, "white"),
            Box(LabelWidth + Length(1), HeadHeight - 4, 1, top - HeadHeight, "#bbbbbb"),
            shapes);
    }

    private static XElement Text(int x, int top, string anchor, string text) =>
        new(Svg + "text", At(x, top + 10), new XAttribute("text-anchor", anchor), text);

    private static XElement Box(int x, int y, int width, int height, string colour) =>
        new(
            Svg + "rect",
            At(x, y),
            new XAttribute("width", width),
            new XAttribute("height", height),
            new XAttribute("fill", colour));

    private static XAttribute[] At(int x, int y) => [new("x", x), new("y", y)];
}
