namespace RespLru.Checkpoints;

/// <summary>
/// The keys in the order in which a line of checkpoints stamped them: one part for each checkpoint, shared with its
/// descendants. A persistent LRU finds its oldest key but not a key's neighbour, and a restore needs that to put a few
/// keys back in their exact places.
/// </summary>
/// <param name="parent">The part of the checkpoint before.</param>
/// <param name="stamps">Rising, and above all of the parent's.</param>
/// <param name="keys">
/// The key given each stamp. It is stale in a version that has stamped it again, or dropped it.
/// </param>
internal sealed class StampLog(StampLog? parent, long[] stamps, SavedKey[] keys)
{
    public StampLog? Parent => parent;

    /// <summary>The entries and the parts, from here back to the start.</summary>
    public long Length { get; } = (parent?.Length ?? 0) + stamps.Length + 1;

    /// <summary>The keys stamped before <paramref name="stamp"/>, the latest first.</summary>
    public IEnumerable<(SavedKey Key, long Stamp)> Before(long stamp)
    {
        for (StampLog? part = this; part is not null; part = part.Parent)
        {
            for (int i = part.CountBefore(stamp) - 1; i >= 0; i--)
            {
                yield return part.At(i);
            }
        }
    }

    private int CountBefore(long stamp) =>
        Array.BinarySearch(stamps, stamp) is var found && found >= 0 ? found : ~found;

    private (SavedKey Key, long Stamp) At(int index) => (keys[index], stamps[index]);
}
