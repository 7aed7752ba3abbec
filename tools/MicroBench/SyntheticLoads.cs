using RespLru.Cli.Simulate;

namespace RespLru.MicroBench;

/// <summary>
/// Seeded traffic of the shapes that tell policies apart, made for a cache of <see cref="Size"/> keys.
/// </summary>
internal static class SyntheticLoads
{
    public const int Size = 1000;

    private const int Requests = 300_000;

    public static IEnumerable<(string Name, Trace Trace)> All()
    {
        var random = new Random(1);
        yield return ("steady Zipf", Build(_ => Zipf(random, 50_000)));
        yield return ("Zipf with scans", Build(i => i % 10_000 < 7000 ? Zipf(random, 5000) : -i));
        yield return ("loop of 1,500 keys", Build(i => i % 1500));
        yield return ("Zipf with a loop", Build(i => i % 2 == 0 ? Zipf(random, 5000) : -(i / 2 % 2000)));
        yield return ("Zipf over shifting keys", Build(i => Zipf(random, 10_000) + (i / 15_000 * 10_000)));
        yield return ("shifting set of 800 keys", Build(i => random.Next(800) + (i / 15_000 * 800)));
        yield return ("sliding set of 2,000 keys", Build(i => random.Next(2000) + (i / 20)));
        yield return ("each key twice", Build(i => (i / 2) - (i % 2 * random.Next(280, 320))));
    }

    /// <summary>A key from 1 up, with a chance close to the inverse of its number.</summary>
    public static int Zipf(Random random, int keys) => (int)Math.Pow(keys, random.NextDouble());

    public static double LogNormal(Random random, double median, double sigma) => median * Math.Exp(
        sigma * Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(2 * Math.PI * random.NextDouble()));

    private static Trace Build(Func<int, int> keyAt)
    {
        var trace = new Trace();
        for (int i = 0; i < Requests; i++)
        {
            trace.Add(trace.NumberOf(BitConverter.GetBytes(keyAt(i))), KeyAction.Read);
        }

        return trace;
    }
}
