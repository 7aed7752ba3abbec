using System.Globalization;
using System.Text;
using RespLru.Configuration;

namespace RespLru.Persistence.Log;

/// <summary>What a file is to the log. Each value is the letter that a manifest has for it.</summary>
internal enum LogPartKind
{
    /// <summary>All the data at one moment, as a snapshot or as commands.</summary>
    Base = 'b',

    /// <summary>The commands that followed the file before it.</summary>
    Incremental = 'i',

    /// <summary>A file that a rewrite has replaced, and that is still to be deleted.</summary>
    History = 'h',
}

/// <summary>One line of a manifest.</summary>
internal sealed record LogPart(string Name, long Sequence, LogPartKind Kind);

/// <summary>The list of a log's files, in lines such as <c>file appendonly.aof.1.base.rdb seq 1 type b</c>.</summary>
internal sealed class Manifest(IReadOnlyList<LogPart> parts)
{
    /// <summary>Leaves room to count on.</summary>
    private const long MaxSequence = long.MaxValue / 2;

    public IReadOnlyList<LogPart> Parts => parts;

    /// <summary>The files that hold the data, in the order to load them.</summary>
    public IEnumerable<LogPart> Live => Of(LogPartKind.Base).Concat(Of(LogPartKind.Incremental));

    /// <exception cref="InvalidDataException">The message gives the line and the cause.</exception>
    public static Manifest Read(Stream stream)
    {
        List<LogPart> parts = [];
        HashSet<string> names = [];
        (bool hasBase, long lastSequence) = (false, 0);
        foreach ((int index, byte[] line) in ConfigText.ReadLines(stream, out _).Index())
        {
            try
            {
                if (ConfigText.Split(line) is not { Count: > 0 } words)
                {
                    continue;
                }

                LogPart part = ReadPart(words.ConvertAll(Encoding.UTF8.GetString));
                Require(names.Add(part.Name), "the file is listed twice");
                Require(part.Kind != LogPartKind.Base || !hasBase, "there is a second base file");
                Require(
                    part.Kind != LogPartKind.Incremental || part.Sequence > lastSequence,
                    "the incremental files are out of order");
                hasBase |= part.Kind == LogPartKind.Base;
                lastSequence = part.Kind == LogPartKind.Incremental ? part.Sequence : lastSequence;
                parts.Add(part);
            }
            catch (Exception error) when (error is ConfigurationException or InvalidDataException)
            {
                throw new InvalidDataException($"line {index + 1}: {error.Message}", error);
            }
        }

        Require(hasBase || lastSequence > 0, "it lists no file that holds data");
        return new Manifest(parts);
    }

    public IEnumerable<LogPart> Of(LogPartKind kind) => parts.Where(part => part.Kind == kind);

    public bool Lists(string name) => parts.Any(part => part.Name == name);

    public byte[] ToBytes() => Encoding.ASCII.GetBytes(string.Concat(parts.Select(part => FormattableString.Invariant(
        $"file {ConfigText.Quote(Encoding.UTF8.GetBytes(part.Name))} seq {part.Sequence} type {(char)part.Kind}\n"))));

    // Redis 8 adds offsets for replication, and any later version may add more pairs.
    private static LogPart ReadPart(List<string> words)
    {
        Require(words.Count % 2 == 0, "it is not pairs of a name and a value");
        string name = ValueOf("file");
        Require(
            name is not ("" or "." or "..") && name.AsSpan().IndexOfAny("/\\\0") < 0 && Path.GetFileName(name) == name,
            "the file's name is empty, or is a path");
        Require(
            long.TryParse(ValueOf("seq"), NumberStyles.None, CultureInfo.InvariantCulture, out long sequence)
                && sequence is > 0 and < MaxSequence,
            "seq is not a positive number");
        string type = ValueOf("type").ToLowerInvariant();
        Require(type is "b" or "i" or "h", "type is not b, i or h");
        return new LogPart(name, sequence, (LogPartKind)type[0]);

        string ValueOf(string key) =>
            words.Chunk(2).LastOrDefault(pair => pair[0].Equals(key, StringComparison.OrdinalIgnoreCase))?[1]
            ?? throw new InvalidDataException($"{key} is missing");
    }

    private static void Require(bool holds, string cause)
    {
        if (!holds)
        {
            throw new InvalidDataException(cause);
        }
    }
}
