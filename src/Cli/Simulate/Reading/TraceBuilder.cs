namespace RespLru.Cli.Simulate.Reading;

/// <summary>Collects the requests that a reader finds, and counts the lines that it skips.</summary>
/// <remarks>
/// A trace does not show what the real cache replied, so a simulated miss loads its key by itself. The write with which
/// the application filled the real cache is then left out, or every key would seem to be used twice as soon as it came.
/// </remarks>
internal sealed class TraceBuilder
{
    /// <summary>The first write of a key within this many events of a read of it is taken for the fill.</summary>
    private const int FillDistance = 10_000;

    private readonly Trace _trace = new();
    private readonly OrderedDictionary<string, int> _skipped = [];

    /// <summary>By key number: the position of a read that no write has followed yet, or -1.</summary>
    private readonly List<int> _unfilledReads = [-1];

    private int _fills;

    public int EventCount => _trace.Events.Length;

    /// <param name="key">The key's name.</param>
    /// <param name="action">What happens to it.</param>
    /// <param name="size">Its size in bytes, or 0 when this request does not tell.</param>
    public void Add(ReadOnlySpan<byte> key, KeyAction action, uint size = 0)
    {
        uint number = _trace.NumberOf(key);
        if (number == _unfilledReads.Count)
        {
            _unfilledReads.Add(-1);
        }

        int readAt = _unfilledReads[(int)number];
        _unfilledReads[(int)number] = action == KeyAction.Read ? EventCount : -1;
        if (action == KeyAction.Write && readAt >= 0 && EventCount - readAt <= FillDistance)
        {
            _trace.SetSize(readAt, size);
            _fills++;
        }
        else
        {
            _trace.Add(number, action, size);
        }
    }

    /// <param name="kind">What the line is, in the singular, such as "title line".</param>
    public void Skip(string kind) => _skipped[kind] = _skipped.GetValueOrDefault(kind) + 1;

    /// <param name="form">How the text was understood, to follow the words "Read as".</param>
    public Trace Finish(string form)
    {
        int deletions = 0;
        foreach (TraceEvent next in _trace.Events)
        {
            deletions += next.Action == KeyAction.Delete ? 1 : 0;
        }

        int guessedSizes = _trace.CompleteSizes();
        string counts = Counted(
            ("read", _trace.Reads), ("write", EventCount - _trace.Reads - deletions + _fills), ("deletion", deletions));
        _trace.Description = $"Read as {form}: {(EventCount > 0 ? counts : "no requests")}."
            + (_fills > 0 ? $" Writes taken to fill the cache after a read: {_fills:N0}." : "")
            + (guessedSizes > 0 ? $" Keys that show no size, and were given the median: {guessedSizes:N0}." : "")
            + (_skipped.Count > 0 ? $" Skipped {Counted([.. _skipped.Select(pair => (pair.Key, pair.Value))])}." : "");
        return _trace;
    }

    private static string Counted(params (string Kind, int Count)[] counts) => string.Join(
        ", ",
        counts.Where(item => item.Count > 0)
            .Select(item => $"{item.Count:N0} {item.Kind}{(item.Count > 1 ? "s" : "")}"));
}
