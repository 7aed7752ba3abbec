using System.Runtime.CompilerServices;
using RespLru.Values;
using RespLru.Values.Tables;

namespace RespLru.Storage;

/// <summary>Asks the processor for what a batch of commands will read, so that their cache misses overlap.</summary>
/// <remarks>
/// Finding a key is three dependent misses: the index slot, the record, its neighbours in the eviction order. Finding a
/// member of a large table is three more. Each is asked for, for all the commands, before any is needed. These are only
/// hints, so it does no harm that an earlier command of the batch may change what a later one finds.
/// </remarks>
internal static class Prefetcher
{
    /// <summary>A smaller table is probably in the cache already, if it is used enough to matter.</summary>
    private const long MinTableBytes = 256 * 1024;

    /// <summary>Returns true when some hint now <see cref="KeyHint.WantsMember"/>.</summary>
    public static bool PrefetchKeys(Database database, Span<KeyHint> hints)
    {
        // A prefetch waits for its address to be translated. Only in a tight loop do those waits overlap.
        KeyIndex index = database.Table.Index;
        foreach (ref KeyHint hint in hints)
        {
            index.Prefetch(hint.Hash);
        }

        RecordStore store = database.Keyspace.Store;
        foreach (ref KeyHint hint in hints)
        {
            hint.Handle = hint.HasKey ? index.Guess(hint.Hash) : 0;
        }

        // Handle 0 has a null address, which a prefetch ignores.
        foreach (ref KeyHint hint in hints)
        {
            store.At(hint.Handle).PrefetchStart();
        }

        if (store.Arena.NoteBytes > 0)
        {
            PrefetchTags(store.Arena, hints);
        }

        bool wantsMembers = false;
        foreach (ref KeyHint hint in hints)
        {
            hint.WantsMember = false;
            if (hint.Handle != 0)
            {
                Record record = store.At(hint.Handle);
                record.PrefetchEnd();
                store.At(record.Links.Colder).PrefetchLinks();
                store.At(record.Links.Warmer).PrefetchLinks();
                if (record.Has(RecordBits.InBlocks)
                    && record.Kind is ValueKind.Set or ValueKind.Hash or ValueKind.SortedSet)
                {
                    hint.Kind = record.Kind;
                    hint.Blocks = store.BlocksOf(record);
                    wantsMembers |= hint.WantsMember = hint.Blocks.Bytes >= MinTableBytes;
                }
            }
        }

        return wantsMembers;
    }

    /// <summary>Follows <see cref="PrefetchKeys"/>, once each hint that wants a member has been given one.</summary>
    public static void PrefetchMembers(Span<KeyHint> hints)
    {
        foreach (ref KeyHint hint in hints)
        {
            if (hint.WantsMember)
            {
                TableOf(hint).PrefetchSlot(hint.Blocks, hint.MemberHash);
            }
        }

        foreach (ref KeyHint hint in hints)
        {
            hint.MemberIndex = hint.WantsMember ? TableOf(hint).PrefetchPlace(hint.Blocks, hint.MemberHash) : -1;
        }

        foreach (ref KeyHint hint in hints)
        {
            if (hint.MemberIndex >= 0)
            {
                TableOf(hint).PrefetchBytes(hint.Blocks, hint.MemberIndex);
            }
        }
    }

    private static unsafe void PrefetchTags(Arena arena, Span<KeyHint> hints)
    {
        foreach (ref KeyHint hint in hints)
        {
            if (hint.Handle != 0)
            {
                CacheLine.Prefetch(Unsafe.AsPointer(ref arena.NoteOf<uint>(hint.Handle)));
            }
        }
    }

    private static ref readonly MemberTable TableOf(in KeyHint hint) =>
        ref hint.Kind == ValueKind.Hash ? ref hint.Blocks.Read<FieldTable>(BlockId.Root).Fields
        : ref hint.Kind == ValueKind.SortedSet ? ref hint.Blocks.Read<ScoreTable>(BlockId.Root).Members
        : ref hint.Blocks.Read<MemberTable>(BlockId.Root);
}
