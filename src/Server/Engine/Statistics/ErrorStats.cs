namespace RespLru.Engine.Statistics;

/// <summary>Counts error replies by their first word.</summary>
internal sealed class ErrorStats
{
    /// <summary>A script can make up codes without end. Further ones count only toward the total.</summary>
    private const int MaxCodes = 128;

    private const int MaxCodeLength = 31;

    private readonly Dictionary<string, long> _byCode = [];

    public long Total { get; private set; }

    public IEnumerable<KeyValuePair<string, long>> ByCode => _byCode.OrderBy(pair => pair.Key, StringComparer.Ordinal);

    public void Count(string error)
    {
        Total++;
        string code = error.IndexOf(' ') is > 0 and <= MaxCodeLength and var length
            ? string.Concat(error[..length].Select(AsFieldName))
            : "ERR";
        if (_byCode.TryGetValue(code, out long count) || _byCode.Count < MaxCodes)
        {
            _byCode[code] = count + 1;
        }
    }

    public void Clear()
    {
        Total = 0;
        _byCode.Clear();
    }

    private static char AsFieldName(char character) => character is < '!' or > '~' or '#' or ':' ? '_' : character;
}
