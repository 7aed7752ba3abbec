using RespLru.Checkpoints;
using RespLru.Hosting;

namespace RespLru;

/// <summary>
/// Every database of a server at one moment, with expiry times and the LRU order. It never changes, outlives its
/// server, and may be used by many servers at once. It holds only managed memory, so just let go of it.
/// </summary>
public sealed class Checkpoint
{
    private readonly RestoreOptions _options;

    internal Checkpoint(KeyspaceImage image, RestoreOptions options = RestoreOptions.None) =>
        (Image, _options) = (image, options);

    /// <summary>The keys that it holds, in all databases.</summary>
    public int KeyCount => Image.Entries.Count;

    internal KeyspaceImage Image { get; }

    /// <summary>
    /// The same data, to be restored with the time that each key and hash field had left, whatever the clock then says.
    /// </summary>
    public Checkpoint WithRelativeExpiry() => new(Image, RestoreOptions.RelativeExpiry);

    internal void RestoreOn(ServerParts parts)
    {
        parts.Dispatcher.RefreshTime();
        parts.Checkpoints.Restore(Image, _options);
    }

    internal void RequireFit(int databases, string parameterName)
    {
        if (Image.DatabasesNeeded > databases)
        {
            throw new ArgumentException(
                $"The checkpoint needs {Image.DatabasesNeeded} databases, and the server has {databases}.",
                parameterName);
        }
    }
}
