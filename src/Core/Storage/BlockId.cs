namespace RespLru.Storage;

/// <summary>
/// Names a block within one value. It stays the same when the block is resized, compacted, copied or checkpointed, so
/// blocks may hold each other's names. The number of a freed block is used again.
/// </summary>
internal enum BlockId : uint
{
    /// <summary>No block, which is what zeroed memory names. It reads as no bytes.</summary>
    None = 0,

    /// <summary>The block that a value starts with, and from which it reaches all its others.</summary>
    Root = 1,
}
