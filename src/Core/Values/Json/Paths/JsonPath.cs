namespace RespLru.Values.Json.Paths;

/// <summary>A value that a path found.</summary>
/// <param name="Node">The value, until its document changes.</param>
/// <param name="Place">The positions that lead to it. Empty unless the search was asked for places.</param>
internal readonly record struct JsonMatch(JsonNode Node, int[] Place);

/// <summary>A parsed path.</summary>
/// <param name="Steps">One for each level that it goes down.</param>
/// <param name="IsLegacy">True for RedisJSON's older form, with no <c>$</c>, which is answered with one value.</param>
internal sealed record JsonPath(PathStep[] Steps, bool IsLegacy)
{
    /// <summary>What a command takes when it is given no path.</summary>
    public static JsonPath LegacyRoot { get; } = new([], IsLegacy: true);

    public bool IsRoot => Steps.Length == 0;

    /// <summary>True when it is made of single names and indexes, and so names one place, filled or not.</summary>
    public bool IsStatic =>
        Array.TrueForAll(Steps, step => step is { IsRecursive: false, Selectors: [NameSelector or IndexSelector] });

    public JsonPath Parent => this with { Steps = Steps[..^1] };

    public List<JsonMatch> Find(JsonValue document, PathBudget budget, bool withPlaces = false) =>
        new PathSearch(document.Root, budget, withPlaces).Run(Steps);
}

/// <summary>Chooses among a value's children or, after <c>..</c>, among all its descendants.</summary>
internal readonly record struct PathStep(bool IsRecursive, Selector[] Selectors);

/// <summary>One of the choices between a step's brackets.</summary>
internal abstract record Selector;

internal sealed record NameSelector(byte[] Name) : Selector;

internal sealed record IndexSelector(long Index) : Selector;

internal sealed record SliceSelector(long Start, long End, long Step) : Selector;

/// <summary>Every child that meets a condition. With none it is <c>*</c>.</summary>
internal sealed record FilterSelector(Condition? Condition) : Selector;
