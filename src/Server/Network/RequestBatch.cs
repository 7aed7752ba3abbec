using RespLru.Engine;
using RespLru.Protocol;
using RespLru.Storage;

namespace RespLru.Network;

/// <summary>Runs a pipeline's commands a few at a time, so that their cache misses overlap.</summary>
/// <remarks>
/// A lookup is three dependent misses: the index slot, the record, its neighbours in the eviction order. The batch
/// parses ahead and asks for each of the three for all its commands before it needs any. These are only hints, so
/// it does no harm that an earlier command of the batch may change what a later one finds.
/// </remarks>
internal sealed class RequestBatch(Keyspace keyspace, CommandTable commands, Dispatcher dispatcher)
{
    private const int Lookahead = 16;

    private readonly Slot[] _slots = [.. Enumerable.Range(0, Lookahead).Select(_ => new Slot())];

    /// <summary>Runs the whole frames at the start of the bytes, and returns how many bytes they took.</summary>
    public int Run(Client client, ArraySegment<byte> bytes)
    {
        int position = bytes.Offset;
        int count;
        do
        {
            count = Parse(bytes.Array!, position, bytes.Offset + bytes.Count);
            if (count > 1)
            {
                Prefetch(_slots.AsSpan(0, count), client.Database.Table.Index);
            }

            dispatcher.RestartStopwatch();
            foreach (Slot slot in _slots.AsSpan(0, count))
            {
                if (slot.HasKey)
                {
                    keyspace.Hint(slot.Request.Segment(1), slot.Hash);
                }

                dispatcher.Receive(client, slot.Request, slot.Command);
                position = slot.End;
                if (!client.CanRun || client.NeedsAuth)
                {
                    return position - bytes.Offset;
                }
            }
        }
        while (count == Lookahead);

        return position - bytes.Offset;
    }

    private int Parse(byte[] buffer, int position, int end)
    {
        int count = 0;
        foreach (Slot slot in _slots)
        {
            if (position == end || (position = WholeFrameParser.Parse(buffer, position, end, slot.Request)) < 0)
            {
                break;
            }

            Command? command = commands.Find(slot.Request);
            slot.End = position;
            slot.Command = command;
            slot.HasKey = command?.Keys.FirstPosition == 1 && slot.Request.Count > 1;
            if (slot.HasKey)
            {
                slot.Hash = keyspace.Store.Hash(slot.Request[1]);
            }

            count++;
        }

        return count;
    }

    private void Prefetch(ReadOnlySpan<Slot> slots, KeyIndex index)
    {
        // A prefetch waits for its address to be translated. Only in a tight loop do those waits overlap.
        foreach (Slot slot in slots)
        {
            index.Prefetch(slot.Hash);
        }

        RecordStore store = keyspace.Store;
        foreach (Slot slot in slots)
        {
            slot.Handle = slot.HasKey ? index.Guess(slot.Hash) : 0;
        }

        // Handle 0 has a null address, which a prefetch ignores.
        foreach (Slot slot in slots)
        {
            store.At(slot.Handle).Prefetch();
        }

        foreach (Slot slot in slots)
        {
            if (slot.Handle != 0)
            {
                Record record = store.At(slot.Handle);
                store.At(record.Links.Colder).PrefetchLinks();
                store.At(record.Links.Warmer).PrefetchLinks();
            }
        }
    }

    private sealed class Slot
    {
        public Request Request { get; } = new();

        public Command? Command { get; set; }

        public int End { get; set; }

        public bool HasKey { get; set; }

        public uint Hash { get; set; }

        public uint Handle { get; set; }
    }
}
