using RespLru.Eviction;

namespace RespLru.Storage;

/// <summary>The arena's records, as an eviction policy sees them.</summary>
internal readonly struct RecordEntries(Arena arena, RecordStore store) : IEvictionEntries
{
    public ref EvictionLinks Links(uint handle) => ref new Record(arena, handle).Links;

    public ref uint Tag(uint handle) => ref arena.NoteOf<uint>(handle);

    public uint Hash(uint handle)
    {
        var record = new Record(arena, handle);
        return Combine(store.Hash(record.Key), record.TableId);
    }

    public long ExpiresAt(uint handle) => new Record(arena, handle).ExpiresAt;

    public long Size(uint handle) => store.SizeOf(new Record(arena, handle));

    /// <summary>Tells apart equal keys in different databases.</summary>
    public static uint Combine(uint keyHash, int tableId) => keyHash + ((uint)tableId * 0x9E3779B1);
}
