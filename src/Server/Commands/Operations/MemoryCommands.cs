using RespLru.Diagnostics;
using RespLru.Engine;
using RespLru.Protocol;
using RespLru.Storage;
using static RespLru.Engine.CommandTraits;
using static RespLru.Engine.KeySpec;
using static RespLru.Engine.Statistics.InfoText;

namespace RespLru.Commands.Operations;

internal sealed class MemoryCommands(MemoryMeter meter)
{
    public CommandFamily Family => new("server", AclCategories.None,
    [
        Command.Container("memory", "4.0.0", "Tells where the memory goes."),
        new("memory|usage", "4.0.0", -3, ReadOnly, KeyRange(2, 2, KeyUse.ReadsOnly), "key [SAMPLES count]",
            "Gives the bytes that a key and its value take. Nothing is sampled.", Usage),
        new("memory|stats", "4.0.0", 2, None, NoKeys, "", "Gives the server's memory, part by part.", Stats),
        new("memory|doctor", "4.0.0", 2, None, NoKeys, "", "Sums up the use of memory in words.", Doctor),
        new("memory|malloc-stats", "4.0.0", 2, None, NoKeys, "", "Describes the arena and the managed heap.",
            AllocatorStats),
        new("memory|purge", "4.0.0", 2, None, NoKeys, "", "Compacts the arena at once, as is otherwise done in slices.",
            Purge),
    ]);

    private static void Usage(CommandContext context)
    {
        for (int i = 3; i < context.Count; i += 2)
        {
            if (!context.Is(i, "samples"u8) || i + 1 == context.Count || context.Integer(i + 1) < 0)
            {
                throw Errors.Syntax();
            }
        }

        Entry entry = context.Database.Open(context[2], Access.Peek);
        if (entry.Exists)
        {
            context.Reply.Integer(entry.MemoryUsage);
        }
        else
        {
            context.Reply.Null();
        }
    }

    private void Stats(CommandContext context)
    {
        MemoryFigures memory = meter.Read();
        long startup = memory.Startup;
        int keys = context.Keyspace.KeyCount;
        ReplyWriter reply = context.Reply;
        reply.Map(14);
        reply.Field("peak.allocated", memory.Peak);
        reply.Field("total.allocated", memory.Used);
        reply.Field("startup.allocated", startup);
        reply.Field("clients.normal", memory.Clients);
        reply.Field("overhead.total", memory.Overhead);
        reply.Field("keys.count", keys);
        reply.Field("keys.bytes-per-key", keys == 0 ? 0 : (memory.Used - startup) / keys);
        reply.Field("dataset.bytes", memory.Dataset);
        reply.Field("dataset.percentage", memory.DatasetPercent);
        reply.Field("peak.percentage", memory.PercentOfPeak);
        reply.Field("allocator.allocated", memory.ArenaUsed);
        reply.Field("allocator.active", memory.ArenaMapped);
        reply.Field("fragmentation", memory.ResidentOverUsed);
        reply.Field("fragmentation.bytes", memory.Resident - memory.Used);
    }

    private void Doctor(CommandContext context)
    {
        MemoryFigures memory = meter.Read();
        KeyspaceStats stats = context.Keyspace.Stats;
        string evictions = stats.EvictedKeys == 0
            ? "No key has been evicted."
            : $"{stats.EvictedKeys} keys have been evicted. Of the latest, the freshest had been idle for "
                + $"{stats.RecentVictimIdleSeconds.ToArray().Min()} s; if keys come back into use later than that, "
                + "a higher limit would turn misses into hits.";
        context.Reply.Verbatim(
            $"{context.Keyspace.KeyCount} keys take {HumanSize(memory.Used)}, "
            + $"and the peak was {HumanSize(memory.Peak)}.\n"
            + $"Client buffers hold {HumanSize(memory.Clients)}. "
            + $"The whole process holds {HumanSize(memory.Resident)}.\n"
            + evictions + "\n");
    }

    private static void AllocatorStats(CommandContext context)
    {
        Keyspace keyspace = context.Keyspace;
        context.Reply.Verbatim(
            $"Arena: {keyspace.AllocatedBytes} bytes in use, of {keyspace.MappedBytes} mapped\n"
            + $"Managed heap: {GC.GetTotalMemory(forceFullCollection: false)} bytes, after {GC.CollectionCount(0)} "
            + $"collections, {GC.CollectionCount(GC.MaxGeneration)} of them full\n");
    }

    private static void Purge(CommandContext context)
    {
        context.Keyspace.Compact(int.MaxValue);
        context.Reply.Ok();
    }
}
