namespace RespLru.Checkpoints;

/// <summary>Finds how much memory some images hold together, with what they share counted once.</summary>
/// <remarks>
/// The first image counts whole, and each later one for the keys in which it differs from the one before. That takes
/// about as long as taking the images did, so the answer is kept until the images are others.
/// </remarks>
internal sealed class ImageMeter
{
    // Measured sizes of the persistent LRU's nodes: when they are built together, and when a path is copied for one.
    private const int BytesPerBuiltEntry = 132;
    private const int BytesPerUpdatedEntry = 700;
    private const int BytesPerLogEntry = 16;

    // Weak, so that measuring does not keep a dropped image alive.
    private WeakReference<KeyspaceImage>[] _measured = [];
    private long _bytes;

    /// <param name="images">Best in the order in which they were taken, so that neighbours differ least.</param>
    public long Measure(IEnumerable<KeyspaceImage> images)
    {
        KeyspaceImage[] distinct = [.. images.Distinct<KeyspaceImage>(ReferenceEqualityComparer.Instance)];
        IEnumerable<KeyspaceImage?> measured =
            _measured.Select(weak => weak.TryGetTarget(out KeyspaceImage? image) ? image : null);
        if (!measured.SequenceEqual(distinct, ReferenceEqualityComparer.Instance))
        {
            _bytes = distinct.Length == 0 ? 0 : EntryBytes(distinct) + LogBytes(distinct);
            _measured = Array.ConvertAll(distinct, image => new WeakReference<KeyspaceImage>(image));
        }

        return _bytes;
    }

    private static long EntryBytes(KeyspaceImage[] images)
    {
        KeyspaceImage first = images[0];
        long bytes = first.DataBytes + ((long)first.Entries.Count * BytesPerBuiltEntry);
        var counted = new HashSet<object>(ReferenceEqualityComparer.Instance);
        foreach ((KeyspaceImage before, KeyspaceImage image) in images.Zip(images.Skip(1)))
        {
            List<SavedKey> keys = before.Entries.KeysDifferingFrom(image.Entries);
            bytes += Math.Min((long)keys.Count * BytesPerUpdatedEntry, (long)image.Entries.Count * BytesPerBuiltEntry);
            foreach (SavedKey key in keys)
            {
                if (image.Entries.TryPeek(key, out SavedValue? value))
                {
                    first.Entries.TryPeek(key, out SavedValue? inFirst);
                    _ = inFirst?.CountUncounted(counted);
                    bytes += key.MemoryUsage + value.CountUncounted(counted);
                }
            }
        }

        return bytes;
    }

    private static long LogBytes(KeyspaceImage[] images)
    {
        var counted = new HashSet<StampLog>();
        long entries = 0;
        foreach (KeyspaceImage image in images)
        {
            for (StampLog? part = image.Log; part is not null && counted.Add(part); part = part.Parent)
            {
                entries += part.Length - (part.Parent?.Length ?? 0);
            }
        }

        return entries * BytesPerLogEntry;
    }
}
