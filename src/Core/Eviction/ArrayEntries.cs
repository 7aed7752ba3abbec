namespace RespLru.Eviction;

/// <summary>
/// Entries whose handles index an array, for the typed caches. None expires, and all have one size. It is not generic,
/// so the policies are compiled for it once, whatever the keys' type.
/// </summary>
internal readonly struct ArrayEntries : IEvictionEntries
{
    private readonly Table _table = new();

    /// <param name="length">One more than the highest handle.</param>
    public ArrayEntries(int length) => Resize(length);

    public ref EvictionLinks Links(uint handle) => ref _table.Rows[handle].Links;

    public ref uint Tag(uint handle) => ref _table.Rows[handle].Tag;

    public uint Hash(uint handle) => _table.Rows[handle].Hash;

    public long ExpiresAt(uint handle) => long.MaxValue;

    public long Size(uint handle) => 1;

    public void SetHash(uint handle, uint hash) => _table.Rows[handle].Hash = hash;

    public void Copy(uint from, uint to) => _table.Rows[to] = _table.Rows[from];

    public void Resize(int length) => Array.Resize(ref _table.Rows, length);

    private struct Row
    {
        public EvictionLinks Links;
        public uint Tag;
        public uint Hash;
    }

    /// <summary>Lets every copy of the struct see a resized array.</summary>
    private sealed class Table
    {
        public Row[] Rows = [];
    }
}
