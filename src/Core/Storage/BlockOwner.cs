namespace RespLru.Storage;

/// <summary>What the arena notes of a block, so that compaction can find the slot that points to it.</summary>
/// <param name="Table">The handle of a <see cref="BlockTable"/> that has the block.</param>
/// <param name="Id">Its number there, or none for the block that holds the table's slots.</param>
internal record struct BlockOwner(uint Table, BlockId Id);
