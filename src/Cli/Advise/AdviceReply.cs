using System.Globalization;
using RespLru.Cli.Simulate;

namespace RespLru.Cli.Advise;

/// <summary>The reply to <c>MEMORY ADVICE</c>, in the form that the table and the chart take.</summary>
internal sealed class AdviceReply(object reply)
{
    /// <summary>For a policy that the simulator does not have, and so gives no colour.</summary>
    private const string OtherColour = "#56b4e9";

    public string Sentence => Text(Field("advice"));

    public string Policy => Text(Field("maxmemory-policy"));

    public long Reads => (long)Number(Field("reads"));

    public double ObservedHitPercent => Number(Field("observed-hit-percent"));

    /// <summary>With both limits set, the sizes are those of <c>maxmemory</c>.</summary>
    public HitRatios Ratios
    {
        get
        {
            bool inBytes = Number(Field("maxmemory")) > 0;
            double limit = Number(Field(inBytes ? "maxmemory" : "maxkeys"));
            return new HitRatios(
                [.. Numbers(Field("scales")).Select(scale => new CacheSize((long)Math.Max(1, scale * limit), inBytes))],
                [.. Pairs(Field("hit-percent")).Select(pair => CurveOf(Text(pair[0]), Numbers(pair[1])))]);
        }
    }

    private static Curve CurveOf(string policy, double[] percents) => SimulatedPolicy.Find(policy) is { } known
        ? new Curve(known.Name, known.Colour, IsSetting: true, percents)
        : new Curve(policy, OtherColour, IsSetting: true, percents);

    private static IOException Unexpected() => new("its reply to MEMORY ADVICE is not in the expected form");

    private static object[] Items(object value) => value as object[] ?? throw Unexpected();

    private static IEnumerable<object[]> Pairs(object map) => Items(map).Chunk(2).Where(pair => pair.Length == 2);

    private static string Text(object value) => TextReports.Printable(value as string ?? throw Unexpected());

    private static double Number(object value) =>
        double.TryParse(Text(value), CultureInfo.InvariantCulture, out double number) ? number : throw Unexpected();

    private static double[] Numbers(object value) => Array.ConvertAll(Items(value), Number);

    private object Field(string name) =>
        Pairs(reply).FirstOrDefault(pair => name.Equals(pair[0] as string, StringComparison.Ordinal))?[1]
        ?? throw Unexpected();
}
