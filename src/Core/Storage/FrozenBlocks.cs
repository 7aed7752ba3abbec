namespace RespLru.Storage;

/// <summary>
/// A value's blocks as they were at one moment, to read across commands. They are shared with the live value until it
/// changes them. Emptying the whole store ends them too.
/// </summary>
internal sealed class FrozenBlocks(BlockStore store, ValueBlocks blocks) : IDisposable
{
    private readonly int _generation = store.Generation;
    private bool _isDisposed;

    public ValueBlocks Blocks => IsAlive ? blocks : throw new ObjectDisposedException(nameof(FrozenBlocks));

    private bool IsAlive => !_isDisposed && _generation == store.Generation;

    public void Dispose()
    {
        if (IsAlive)
        {
            store.Thaw(blocks.Handle);
        }

        _isDisposed = true;
    }
}
