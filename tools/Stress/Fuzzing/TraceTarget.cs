using System.IO.Compression;
using RespLru.Cli.Simulate.Reading;

namespace RespLru.Stress.Fuzzing;

/// <summary>The traces of <c>resplru simulate</c>: keys, tables, commands and captures, plain and gzipped.</summary>
internal sealed class TraceTarget : FuzzTarget
{
    private readonly byte[][] _corpus =
    [
        .. CommandCorpus.Draw(CommandCorpus.Sources(1)[^1], 400)
            .Select(command => string.Join(' ', command.Words.Select(Quote)))
            .Chunk(4)
            .Select(lines => "OK\n" + string.Concat(
                lines.Append("\"GET\" \"a\"").Select(line => $"1700000000.000001 [0 127.0.0.1:50000] {line}\n")))
            .Concat(Enumerable.Repeat("a\nb\n\né b\n a\t\n12\n", 10))
            .Concat(Enumerable.Repeat("sep=;\nTitle\ntime;op;key;size\n1;get;\"a;b\";10\n2;set;c;\n3;get;c;7.0\n", 10))
            .Concat(Enumerable.Repeat("GET a\nSELECT 1\nSET a \"b c\"\nGET a\n", 10))
            .SelectMany(TextForms.Of)
            .SelectMany(bytes => new[] { bytes, bytes, Gzip(bytes) }),
    ];

    public override byte[] NextInput(Random random) => Mutator.Mutate(random, _corpus);

    public override bool Accepts(byte[] input)
    {
        try
        {
            FindException.ThrowUnless(TraceReader.Read(new MemoryStream(input)).Reads > 0, "A trace has no reads.");
            return true;
        }
        catch (TraceException)
        {
            return false;
        }
    }

    private static string Quote(byte[] word) =>
        $"\"{string.Concat(word.Select(b => char.IsAsciiLetterOrDigit((char)b) ? $"{(char)b}" : $"\\x{b:x2}"))}\"";

    private static byte[] Gzip(byte[] bytes)
    {
        using MemoryStream packed = new();
        using (GZipStream gzip = new(packed, CompressionLevel.Fastest))
        {
            gzip.Write(bytes);
        }

        return packed.ToArray();
    }
}
