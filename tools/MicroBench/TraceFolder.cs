using System.Globalization;
using RespLru.Cli.Simulate;
using RespLru.Cli.Simulate.Reading;

namespace RespLru.MicroBench;

/// <summary>
/// The hits that an independent implementation got on a trace at a size, by the simulator's policy names.
/// </summary>
internal sealed record ReferenceRow(string Name, Trace Trace, int Size, IReadOnlyDictionary<string, int> Hits)
{
    public double Percent(long hits) => 100.0 * hits / Trace.Reads;
}

/// <summary>A folder of traces, with a <c>hits.tsv</c> of: trace, requests, capacity, lru, lfu, arc, optimum.</summary>
internal sealed class TraceFolder(string path)
{
    private static readonly string[] Columns = ["lru", "lfu-unaged", "arc", "optimum"];

    public IEnumerable<ReferenceRow> Rows()
    {
        IEnumerable<string[]> rows =
            File.ReadLines(Path.Combine(path, "hits.tsv")).Skip(1).Select(row => row.Split('\t'));
        foreach (IGrouping<string, string[]> ofTrace in rows.GroupBy(cells => cells[0]))
        {
            using FileStream file = File.OpenRead(Path.Combine(path, ofTrace.Key + ".txt.gz"));
            Trace trace = TraceReader.Read(file);
            foreach (string[] cells in ofTrace)
            {
                int[] numbers = Array.ConvertAll(cells[2..], cell => int.Parse(cell, CultureInfo.InvariantCulture));
                yield return new ReferenceRow(ofTrace.Key, trace, numbers[0], Columns.Zip(numbers[1..]).ToDictionary());
            }
        }
    }
}
