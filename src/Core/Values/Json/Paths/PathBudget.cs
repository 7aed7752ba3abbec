namespace RespLru.Values.Json.Paths;

/// <summary>Bounds the work that one command's paths may cause. A step is about one value looked at.</summary>
/// <remarks>
/// The cost depends on a document's contents and never on its layout or a clock, so that a replica or a replayed log
/// accepts exactly the commands that were accepted at first.
/// </remarks>
internal sealed class PathBudget
{
    public const long MaxSteps = 20_000_000;

    private long _left = MaxSteps;

    /// <exception cref="DocumentException">The budget has run out.</exception>
    public void Spend(long steps)
    {
        if ((_left -= steps) < 0)
        {
            throw new DocumentException($"ERR the path is too costly: it needs more than {MaxSteps} steps");
        }
    }

    /// <summary>For finding one entry of a container, which is a scan of at most a page.</summary>
    public void SpendOnLookup(JsonNode container) => Spend(1 + (Math.Min(container.Count, 64) / 8));

    public void SpendOnBytes(long bytes) => Spend(1 + (bytes / 64));
}
