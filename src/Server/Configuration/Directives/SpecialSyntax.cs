using System.Globalization;

namespace RespLru.Configuration.Directives;

/// <summary>The spellings that only one directive uses.</summary>
internal static class SpecialSyntax
{
    private const int MaxBindAddresses = 16;
    private const int MaxFileMode = 0b111_111_111;

    // In the order in which Redis reads them back.
    private static readonly (char Letter, KeyspaceEvents Flags)[] EventLetters =
    [
        ('A', KeyspaceEvents.All), ('g', KeyspaceEvents.Generic), ('$', KeyspaceEvents.String),
        ('l', KeyspaceEvents.List), ('s', KeyspaceEvents.Set), ('h', KeyspaceEvents.Hash),
        ('z', KeyspaceEvents.SortedSet), ('x', KeyspaceEvents.Expired), ('e', KeyspaceEvents.Evicted),
        ('t', KeyspaceEvents.Stream), ('d', KeyspaceEvents.Module), ('a', KeyspaceEvents.Array),
        ('n', KeyspaceEvents.New), ('o', KeyspaceEvents.Overwritten), ('c', KeyspaceEvents.TypeChanged),
        ('K', KeyspaceEvents.Keyspace), ('E', KeyspaceEvents.Keyevent), ('m', KeyspaceEvents.KeyMiss),
        ('S', KeyspaceEvents.Subkeyspace), ('T', KeyspaceEvents.Subkeyevent), ('I', KeyspaceEvents.SubkeyspaceItem),
        ('V', KeyspaceEvents.SubkeyspaceEvent),
    ];

    public static Syntax<KeyspaceEvents> Events { get; } = new("letters", ParseEvents, FormatEvents);

    public static Syntax<RedisVersion> Version { get; } =
        new(RedisVersion.Choices, RedisVersion.Parse, version => version.Name);

    public static Syntax<int> FileMode { get; } = new("octal", ParseFileMode, mode => Convert.ToString(mode, 8));

    public static Syntax<IReadOnlyList<string>> Addresses { get; } =
        ListOf("address ...", Syntax.Words, (string address) => address)
            .Where(addresses => addresses.Count <= MaxBindAddresses, "Too many bind addresses specified.");

    public static Syntax<IReadOnlyList<SavePoint>> SaveSchedule { get; } =
        ListOf("seconds changes ...", ParseSaveSchedule, (SavePoint point) => $"{point.Seconds} {point.Changes}");

    public static Syntax<IReadOnlyList<double>> Percentiles { get; } = ListOf(
        "percentile ...",
        text => Array.ConvertAll(Syntax.Words(text), ParsePercentile),
        (double percentile) => percentile.ToString("0.######", CultureInfo.InvariantCulture));

    public static Syntax<string> BytesOrPercent { get; } = new("bytes|percent%", NormalizeBytesOrPercent, text => text);

    /// <summary>A name inside <c>dir</c>, which cannot lead out of it.</summary>
    public static Syntax<string> FileName(string directive) => (Syntax.Text with { Hint = "name" })
        .Where(name => name.Length > 0, $"{directive} can't be empty")
        .Where(
            name => !name.AsSpan().ContainsAny('/', '\\') && !Path.IsPathRooted(name),
            $"{directive} can't be a path, just a filename");

    private static Syntax<IReadOnlyList<T>> ListOf<T>(string hint, Func<string, T[]> parse, Func<T, string> format) =>
        new(hint, parse, items => string.Join(' ', items.Select(format))) { IsList = true };

    private static KeyspaceEvents ParseEvents(string letters)
    {
        KeyspaceEvents events = KeyspaceEvents.None;
        foreach (char letter in letters)
        {
            KeyspaceEvents flags = Array.Find(EventLetters, entry => entry.Letter == letter).Flags;
            events |= flags != KeyspaceEvents.None
                ? flags
                : throw new ConfigurationException("Invalid event class character. Use 'Ag$lshzxeKEtmdnocaSTIV'.");
        }

        return events;
    }

    // Redis leaves out 'n', 'o' and 'c' beside 'A', which loses them in CONFIG REWRITE. We keep them.
    private static string FormatEvents(KeyspaceEvents events)
    {
        string letters = "";
        foreach ((char letter, KeyspaceEvents flags) in EventLetters)
        {
            if (events.HasFlag(flags))
            {
                letters += letter;
                events &= ~flags;
            }
        }

        return letters;
    }

    private static int ParseFileMode(string text) =>
        text.Length is > 0 and <= 8 && !text.AsSpan().ContainsAnyExceptInRange('0', '7')
        && Convert.ToInt32(text, 8) is <= MaxFileMode and int mode
            ? mode
            : throw new ConfigurationException("argument must be an octal number between 0 and 777 inclusive");

    private static SavePoint[] ParseSaveSchedule(string text) =>
    [
        .. Syntax.Words(text).Chunk(2).Select(pair =>
            pair.Length == 2
            && Syntax.TryParseInteger(pair[0], out long seconds) && seconds > 0
            && Syntax.TryParseInteger(pair[1], out long changes) && changes >= 0
                ? new SavePoint(seconds, changes)
                : throw new ConfigurationException("Invalid save parameters")),
    ];

    private static double ParsePercentile(string text)
    {
        if (!double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double percentile))
        {
            throw new ConfigurationException("Invalid latency-tracking-info-percentiles parameters");
        }

        return percentile is >= 0 and <= 100
            ? percentile
            : throw new ConfigurationException(
                "latency-tracking-info-percentiles parameters should sit between [0.0,100.0]");
    }

    private static string NormalizeBytesOrPercent(string text)
    {
        if (text.EndsWith('%') && Syntax.TryParseInteger(text[..^1], out long percent) && percent >= 0)
        {
            return percent <= 100
                ? text
                : throw new ConfigurationException("percentage argument must be less or equal to 100");
        }

        return Syntax.TryParseBytes(text, out ulong bytes)
            ? bytes.ToString(CultureInfo.InvariantCulture)
            : throw new ConfigurationException("argument must be a memory or percent value");
    }
}
