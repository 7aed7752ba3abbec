namespace RespLru.Storage;

/// <summary>Numbered blocks from which <see cref="BlockStore.Build"/> makes a value.</summary>
internal interface IBlockSource
{
    /// <summary>Every number in use is below this.</summary>
    int IdLimit { get; }

    /// <inheritdoc cref="ValueBlocks.FormatLevel"/>
    int FormatLevel { get; }

    /// <summary>False for a number that is not in use.</summary>
    bool TryRead(BlockId id, out ReadOnlySpan<byte> block);
}
