namespace RespLru.Persistence.Format;

/// <summary>Names the Redis module whose data a file holds, for the error that refuses it.</summary>
/// <remarks>
/// A module's value, or its data for the whole file, starts with a 64-bit ID: the nine letters of its type's name in
/// six bits each, and ten bits for a version.
/// </remarks>
internal static class ModuleData
{
    private const string Letters = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_";
    private const int NameLength = 9;
    private const int BitsPerLetter = 6;

    public static string TypeName(ulong id) => string.Concat(Enumerable.Range(1, NameLength)
        .Select(place => Letters[(int)(id >> (64 - (BitsPerLetter * place))) & (Letters.Length - 1)]));

    public static RdbException Refusal(ulong id)
    {
        string name = TypeName(id);
        string feature = FeatureOf(name) is { } known ? $" ({known})" : "";
        return new RdbException($"it holds data of the Redis module type '{name}'{feature}, which is not supported")
        {
            IsUnsupported = true,
        };
    }

    private static string? FeatureOf(string typeName) => typeName switch
    {
        "scdtype00" or ['f', 't', '_', ..] => "search",
        "TSDB-TYPE" => "time series",
        "vectorset" => "vector sets",
        "MBbloom--" => "Bloom filters",
        "MBbloomCF" => "cuckoo filters",
        "CMSk-TYPE" => "count-min sketches",
        "TopK-TYPE" => "top-k",
        "TDIS-TYPE" => "t-digests",
        _ => null,
    };
}
