namespace RespLru.Checkpoints;

/// <summary>How a keyspace is put back to an image.</summary>
[Flags]
internal enum RestoreOptions
{
    None = 0,

    /// <summary>Each key and hash field gets the time that it had left when the image was taken.</summary>
    RelativeExpiry = 1 << 0,

    /// <summary>
    /// Only the keys that were touched are rewritten, even under a policy that has more state than an order. In a large
    /// keyspace that policy takes them as new, and keeps the rest of what it has learnt.
    /// </summary>
    QuickUnderAnyPolicy = 1 << 1,
}
