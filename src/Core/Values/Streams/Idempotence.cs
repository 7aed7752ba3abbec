using System.Runtime.InteropServices;
using RespLru.Storage;

namespace RespLru.Values.Streams;

/// <summary>How long a stream remembers idempotent IDs, and how many for each producer.</summary>
internal readonly record struct IdempotenceLimits(int Seconds, int MaxIdsPerProducer)
{
    public const int MostSeconds = 86_400;
    public const int MostIdsPerProducer = 10_000;

    public static IdempotenceLimits Default => new(100, 100);
}

/// <summary>A view of the idempotent IDs that producers have given to a stream's recent entries.</summary>
/// <remarks>
/// Each producer has its IDs in an index by name, and linked from the oldest to the newest. An ID's age is that of its
/// entry's ID. Those that are too old are swept away at most once a second, by a write to the stream.
/// </remarks>
internal readonly struct Idempotence(ValueBlocks blocks)
{
    private const int MillisecondsBetweenSweeps = 1000;

    private static readonly State Unused = new() { Limits = IdempotenceLimits.Default };

    /// <summary>False while it is as it is in a new stream, and so need not be saved.</summary>
    public bool IsUsed => Block != BlockId.None;

    public IdempotenceLimits Limits => Stored.Limits;

    /// <summary>How many IDs were ever recorded.</summary>
    public long AddedCount
    {
        get => Stored.AddedCount;
        set => Edited.AddedCount = value;
    }

    /// <summary>How many entries were ever turned away as repeats.</summary>
    public long DuplicateCount
    {
        get => Stored.DuplicateCount;
        set => Edited.DuplicateCount = value;
    }

    public int ProducerCount => Stored.Producers.Items(blocks).Length;

    private BlockId Block => blocks.Read<StreamRoot>(BlockId.Root).Idempotence;

    private ref readonly State Stored => ref IsUsed ? ref blocks.Read<State>(Block) : ref Unused;

    private ref State Edited
    {
        get
        {
            if (!IsUsed)
            {
                blocks.Edit<StreamRoot>(BlockId.Root).Idempotence = blocks.Allocate(
                    MemoryMarshal.AsBytes(new ReadOnlySpan<State>(in Unused)));
                StreamRoot.NoteFeatures(blocks);
            }

            return ref blocks.Edit<State>(Block);
        }
    }

    public ReadOnlySpan<byte> ProducerName(int producer) =>
        NameIndex<Producer>.NameOf(blocks, Stored.Producers.Items(blocks)[producer]);

    /// <summary>A producer's IDs, from the oldest.</summary>
    public IEnumerable<RecordedId> IdsOf(int producer) =>
        Follow(blocks, blocks.Read<Producer>(Stored.Producers.Items(blocks)[producer]).Oldest);

    /// <summary>The producers and IDs that a write at this time would still find. O(n).</summary>
    public (int Producers, long Ids) CountRemembered(long now)
    {
        (int producers, long ids) = (0, 0);
        long cutoff = Cutoff(now);
        for (int producer = 0; producer < ProducerCount; producer++)
        {
            int kept = IdsOf(producer).SkipWhile(id => IsOlder(id.EntryId, cutoff)).Count();
            (producers, ids) = (producers + Math.Min(kept, 1), ids + kept);
        }

        return (producers, ids);
    }

    /// <summary>Other limits make it forget every ID. False if they are the ones that it has.</summary>
    public bool SetLimits(IdempotenceLimits limits)
    {
        if (limits == Limits)
        {
            return false;
        }

        ref State state = ref Edited;
        foreach (BlockId producer in state.Producers.Items(blocks))
        {
            blocks.Edit<Producer>(producer).Ids.Clear(blocks);
        }

        state.Producers.Clear(blocks);
        state.Limits = limits;
        return true;
    }

    /// <summary>The entry that a producer gave this ID to, if that is remembered.</summary>
    public StreamId? Find(ReadOnlySpan<byte> producer, ReadOnlySpan<byte> id, long now)
    {
        BlockId owner = Stored.Producers.Find(blocks, producer);
        BlockId found = owner == BlockId.None ? owner : blocks.Read<Producer>(owner).Ids.Find(blocks, id);
        return found == BlockId.None || IsOlder(blocks.Read<Link>(found).EntryId, Cutoff(now))
            ? null
            : blocks.Read<Link>(found).EntryId;
    }

    /// <summary>Remembers an ID as a producer's newest. If it was known, it and older ones go first.</summary>
    public void Record(ReadOnlySpan<byte> producerName, ReadOnlySpan<byte> id, StreamId entryId, long now)
    {
        ref State state = ref Edited;
        state.NextSweep = ProducerCount == 0 ? now + MillisecondsBetweenSweeps : state.NextSweep;
        BlockId owner = state.Producers.Find(blocks, producerName);
        owner = owner == BlockId.None ? state.Producers.Add(blocks, producerName) : owner;
        ref Producer producer = ref blocks.Edit<Producer>(owner);
        while (producer.Ids.Items(blocks).Length >= state.Limits.MaxIdsPerProducer
            || producer.Ids.Find(blocks, id) != BlockId.None)
        {
            ForgetOldest(ref producer);
        }

        BlockId added = producer.Ids.Add(blocks, id);
        blocks.Edit<Link>(added).EntryId = entryId;
        (producer.Oldest == BlockId.None ? ref producer.Oldest : ref blocks.Edit<Link>(producer.Newest).Newer) = added;
        producer.Newest = added;
        state.AddedCount++;
    }

    /// <summary>Forgets the IDs that are too old, if a sweep is due.</summary>
    public void Sweep(long now)
    {
        if (ProducerCount == 0 || now < Stored.NextSweep)
        {
            return;
        }

        ref State state = ref Edited;
        long cutoff = Cutoff(now);
        state.NextSweep = now + MillisecondsBetweenSweeps;
        for (int index = ProducerCount - 1; index >= 0; index--)
        {
            BlockId owner = state.Producers.Items(blocks)[index];
            ref Producer producer = ref blocks.Edit<Producer>(owner);
            while (producer.Oldest != BlockId.None && IsOlder(blocks.Read<Link>(producer.Oldest).EntryId, cutoff))
            {
                ForgetOldest(ref producer);
            }

            if (producer.Oldest == BlockId.None)
            {
                state.Producers.Remove(blocks, owner);
            }
        }
    }

    public void ListBlocks(List<BlockId> found)
    {
        found.Add(Block);
        Stored.Producers.ListBlocks(blocks, found);
        foreach (BlockId producer in Stored.Producers.Items(blocks))
        {
            blocks.Read<Producer>(producer).Ids.ListBlocks(blocks, found);
        }
    }

    private static bool IsOlder(StreamId entryId, long cutoff) => cutoff >= 0 && entryId.Milliseconds <= (ulong)cutoff;

    private static IEnumerable<RecordedId> Follow(ValueBlocks blocks, BlockId oldest)
    {
        for (BlockId block = oldest; block != BlockId.None; block = blocks.Read<Link>(block).Newer)
        {
            yield return new RecordedId(blocks, block);
        }
    }

    // Between sweeps nothing counts as too old, so what is found does not depend on whether a write has swept yet.
    private long Cutoff(long now) => now < Stored.NextSweep ? -1 : now - (1000L * Limits.Seconds);

    private void ForgetOldest(ref Producer producer)
    {
        BlockId oldest = producer.Oldest;
        producer.Oldest = blocks.Read<Link>(oldest).Newer;
        producer.Ids.Remove(blocks, oldest);
    }

    internal readonly struct RecordedId(ValueBlocks blocks, BlockId block)
    {
        public ReadOnlySpan<byte> Name => NameIndex<Link>.NameOf(blocks, block);

        public StreamId EntryId => blocks.Read<Link>(block).EntryId;
    }

    private struct State
    {
        public IdempotenceLimits Limits;
        public long AddedCount;
        public long DuplicateCount;
        public long NextSweep;
        public NameIndex<Producer> Producers;
    }

    private struct Producer
    {
        public NameIndex<Link> Ids;
        public BlockId Oldest;
        public BlockId Newest;
    }

    private struct Link
    {
        public StreamId EntryId;
        public BlockId Newer;
    }
}
