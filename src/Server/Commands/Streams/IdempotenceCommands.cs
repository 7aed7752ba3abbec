using RespLru.Engine;
using RespLru.Storage;
using RespLru.Values.Streams;
using static RespLru.Engine.CommandTraits;
using static RespLru.Engine.KeySpec;

namespace RespLru.Commands.Streams;

/// <summary>The commands that set what a stream remembers of its producers' idempotent IDs.</summary>
internal static class IdempotenceCommands
{
    public static CommandFamily Family => new("stream", AclCategories.Stream,
    [
        new("xcfgset", "8.6.0", -2, Write | Fast, OneKey(KeyUse.Update),
            "key [IDMP-DURATION seconds] [IDMP-MAXSIZE count]",
            "Sets how long a stream remembers idempotent IDs, and how many.", Configure),
        new("xidmprecord", "8.6.2", 5, Write | DenyOom | Fast, OneKey(KeyUse.Update), "key pid iid stream-id",
            "Gives an entry an idempotent ID. The append-only log and replication use it.", Record),
    ]);

    /// <summary>The stream to change. A new one takes its limits for idempotent IDs from the directives.</summary>
    public static StreamValue WriteOrCreateStream(this CommandContext context, int keyAt)
    {
        StreamValue stream = context.Database.WriteOrCreate<StreamValue>(context[keyAt]);
        if (stream.EntriesAdded == 0 && !context.Database.Contains(context[keyAt]))
        {
            stream.Idempotence.SetLimits(
                new(context.Settings.StreamIdempotenceSeconds, context.Settings.StreamIdempotenceMaxIds));
        }

        return stream;
    }

    private static void Configure(CommandContext context)
    {
        StreamValue stream = context.Database.Write<StreamValue>(context[1]) ?? throw Errors.NoSuchKey();
        (int? seconds, int? ids) = (null, null);
        for (int i = 2; i < context.Count; i += 2)
        {
            if (i + 1 < context.Count && context.Is(i, "idmp-duration"u8))
            {
                seconds = ReadLimit(context, i + 1, seconds, "IDMP-DURATION", IdempotenceLimits.MostSeconds, "seconds");
            }
            else
            {
                ids = i + 1 < context.Count && context.Is(i, "idmp-maxsize"u8)
                    ? ReadLimit(context, i + 1, ids, "IDMP-MAXSIZE", IdempotenceLimits.MostIdsPerProducer, "entries")
                    : throw Errors.Syntax();
            }
        }

        if (seconds is null && ids is null)
        {
            throw new CommandException("ERR At least one parameter must be specified");
        }

        IdempotenceLimits old = stream.Idempotence.Limits;
        if (stream.Idempotence.SetLimits(new(seconds ?? old.Seconds, ids ?? old.MaxIdsPerProducer)))
        {
            context.Database.Changed(context[1], stream, KeyEvent.Bookkeeping);
        }

        context.Reply.Ok();
    }

    private static int ReadLimit(CommandContext context, int index, int? earlier, string option, int most, string unit)
    {
        long limit = earlier is null
            ? context.Integer(index)
            : throw new CommandException($"ERR {option} specified multiple times");
        return limit >= 1 && limit <= most
            ? (int)limit
            : throw new CommandException($"ERR {option} must be between 1 and {most} {unit}");
    }

    private static void Record(CommandContext context)
    {
        StreamId id = context.Id(4);
        if (context[2].IsEmpty || context[3].IsEmpty)
        {
            throw new CommandException($"ERR {(context[2].IsEmpty ? "producer" : "idempotent")} ID must be non-empty");
        }

        StreamValue stream = context.Database.Write<StreamValue>(context[1]) ?? throw Errors.NoSuchKey();
        if (!stream.Contains(id))
        {
            throw new CommandException("ERR No such message in stream");
        }

        // The server that this is replayed from may have forgotten an ID that this one still knows.
        StreamId? known = stream.Idempotence.Find(context[2], context[3], context.Now);
        if (known is not null && known != id && !context.Client.Sender.IsReplay)
        {
            throw new CommandException("ERR IID already exists for this producer with a different stream ID");
        }

        if (known != id)
        {
            stream.Idempotence.Sweep(context.Now);
            stream.Idempotence.Record(context[2], context[3], id, context.Now);
            context.Database.Changed(context[1], stream, KeyEvent.Bookkeeping);
        }

        context.Reply.Ok();
    }
}
