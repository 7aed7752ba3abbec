using System.Runtime.CompilerServices;
using RespLru.Advice;
using RespLru.Eviction;

namespace RespLru.Storage;

/// <summary>Tells a <see cref="TrafficSampler"/> what happens to the keys that it samples.</summary>
/// <remarks>Evictions and expiries are not passed on: each simulated cache has its own.</remarks>
internal sealed class SamplerFeed(Keyspace keyspace, TrafficSampler sampler)
{
    /// <summary>With few keys, their share of the fixed overhead would say nothing about a full cache.</summary>
    private const int MaxOverheadPerKey = 32;

    public TrafficSampler Sampler => sampler;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Read(KeyTable table, ReadOnlySpan<byte> key, uint hash, Record record)
    {
        sampler.CountRead(record.Exists);
        if (sampler.Samples(hash))
        {
            ReportRead(table, key, hash, record);
        }
    }

    public void Changed(Record record, uint hash)
    {
        if (sampler.Samples(hash))
        {
            var key = SampledKey.Of(record.Key, hash, record.TableId);
            sampler.Report(new(SampledAction.Write, key, SizeOf(record), record.ExpiresAt, keyspace.Now));
        }
    }

    public void Deleted(KeyTable table, ReadOnlySpan<byte> key, uint hash)
    {
        if (sampler.Samples(hash))
        {
            sampler.Report(new(SampledAction.Delete, SampledKey.Of(key, hash, table.Id)));
        }
    }

    private void ReportRead(KeyTable table, ReadOnlySpan<byte> key, uint hash, Record record)
    {
        if (!record.Exists || !sampler.SkipsHit(hash))
        {
            (uint size, long expiresAt) = record.Exists ? (SizeOf(record), record.ExpiresAt) : default;
            sampler.Report(new(SampledAction.Read, SampledKey.Of(key, hash, table.Id), size, expiresAt, keyspace.Now));
        }
    }

    /// <summary>The record and its share of the indexes. Each simulated cache adds what its own policy takes.</summary>
    private uint SizeOf(Record record)
    {
        RecordStore store = keyspace.Store;
        long overhead = (store.OverheadBytes / store.Count) - store.PolicyKind.BytesPerKey();
        return (uint)Math.Min(store.SizeOf(record) + Math.Clamp(overhead, 0, MaxOverheadPerKey), int.MaxValue);
    }
}
