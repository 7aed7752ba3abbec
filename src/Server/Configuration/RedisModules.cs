namespace RespLru.Configuration;

/// <summary>The modules that come with Redis 8. JSON is built in here, and the others are refused by name.</summary>
internal static class RedisModules
{
    public const string JsonName = "ReJSON";
    public const string JsonSince = "8.0.0";

    private static readonly string[] VectorSetCommands =
    [
        "vadd", "vcard", "vdim", "vemb", "vgetattr", "vinfo", "vismember", "vlinks", "vrandmember", "vrange", "vrem",
        "vsetattr", "vsim",
    ];

    public static bool HasJson(ServerSettings settings) => settings.RedisVersion.Has(JsonSince);

    /// <summary>Redis 8 numbers its modules as it does itself: 80800 comes with 8.8.0.</summary>
    public static int JsonVersion(ServerSettings settings)
    {
        Version redis = settings.RedisVersion.Reported;
        return (redis.Major * 10_000) + (redis.Minor * 100) + Math.Max(0, redis.Build);
    }

    /// <summary>What a command that we lack belongs to, if it is one of Redis 8's modules.</summary>
    public static string? FeatureOfCommand(string name) => name.ToLowerInvariant().Split('.', 2) switch
    {
        ["ft" or "_ft", _] => "search",
        ["ts", _] => "time series",
        ["bf", _] => "Bloom filters",
        ["cf", _] => "cuckoo filters",
        ["cms", _] => "count-min sketches",
        ["topk", _] => "top-k",
        ["tdigest", _] => "t-digests",
        [var whole] when VectorSetCommands.Contains(whole) => "vector sets",
        _ => null,
    };

    /// <summary>Why a <c>loadmodule</c> line cannot be honoured, or null if it asks for JSON.</summary>
    public static string? RefusalOfLoading(string line)
    {
        // The module's own arguments follow its path, which may itself hold spaces.
        int extension = line.LastIndexOf(".so", StringComparison.OrdinalIgnoreCase);
        string path = extension < 0 ? line : line[..(extension + ".so".Length)];

        // A configuration file may come from another system, so either slash ends a folder's name.
        string file = path[(path.LastIndexOfAny(['/', '\\']) + 1)..];
        string? feature =
            Names("search") ? "search"
            : Names("timeseries") ? "time series"
            : Names("bloom") ? "Bloom filters and the other probabilistic types"
            : Names("vset") || Names("vector") ? "vector sets"
            : null;
        return Names("rejson") || Names("redisjson") ? null
            : $"there is no {(feature is null ? "such module" : $"module for {feature}")}; only JSON is built in";

        bool Names(string module) => file.Contains(module, StringComparison.OrdinalIgnoreCase);
    }
}
