using RespLru.Configuration;
using RespLru.Engine;
using RespLru.Protocol;
using RespLru.Values.Streams;
using static RespLru.Engine.CommandTraits;
using static RespLru.Engine.KeySpec;

namespace RespLru.Commands.Streams;

/// <summary>Adding, listing and removing a stream's entries.</summary>
internal static class StreamCommands
{
    public static CommandFamily Family => new("stream", AclCategories.Stream,
    [
        new("xadd", "5.0.0", -5, Write | DenyOom | Fast, OneKey(KeyUse.Update),
            $"key [NOMKSTREAM] [{TrimOptions.Syntax}] <* | id> field value [field value ...]",
            "Appends an entry to a stream.", Add),
        new("xlen", "5.0.0", 2, ReadOnly | Fast, OneKey(KeyUse.ReadsOnly), "key", "Counts a stream's entries.",
            context => context.Reply.Integer(context.Database.Read<StreamValue>(context[1])?.Length ?? 0)),
        new("xrange", "5.0.0", -4, ReadOnly, OneKey(KeyUse.Read), "key start end [COUNT count]",
            "Gives the entries between two IDs.", context => Range(context, reverse: false)),
        new("xrevrange", "5.0.0", -4, ReadOnly, OneKey(KeyUse.Read), "key end start [COUNT count]",
            "Gives the entries between two IDs, newest first.", context => Range(context, reverse: true)),
        new("xdel", "5.0.0", -3, Write | Fast, OneKey(KeyUse.Delete), "key id [id ...]",
            "Deletes entries from a stream.", Delete),
        new("xtrim", "5.0.0", -4, Write, OneKey(KeyUse.Delete), $"key {TrimOptions.Syntax}",
            "Deletes a stream's oldest entries.", Trim),
        new("xsetid", "5.0.0", -3, Write | DenyOom | Fast, OneKey(KeyUse.Update),
            "key last-id [ENTRIESADDED entries-added] [MAXDELETEDID max-deleted-id]",
            "Sets a stream's last ID and its counters.", SetId),
    ]);

    private static void Add(CommandContext context)
    {
        var options = default(TrimOptions);
        bool mayCreate = true;
        int index = 2;
        while (index < context.Count && context[index] is not [(byte)'*'])
        {
            if (context.Is(index, "nomkstream"u8))
            {
                mayCreate = false;
                index++;
            }
            else if (!options.TryRead(context, ref index))
            {
                break;
            }
        }

        NewEntryId wanted = index < context.Count ? NewEntryId.Parse(context[index]) : default;
        StreamTrim? trim = options.Finish(context, isRequired: false);
        int fieldWords = context.Count - index - 1;
        if (fieldWords < 2 || fieldWords % 2 != 0)
        {
            throw Errors.WrongArity(context.Command);
        }

        if (wanted.IsZero)
        {
            throw new CommandException("ERR The ID specified in XADD must be greater than 0-0");
        }

        StreamValue? stream = mayCreate
            ? context.Database.WriteOrCreate<StreamValue>(context[1])
            : context.Database.Write<StreamValue>(context[1]);
        if (stream is null)
        {
            context.Reply.Null();
            return;
        }

        StreamId id = wanted.Resolve(stream.LastId, context.Now);
        Append(context, stream, id, new RequestFields(context.Request, index + 1), trim);
    }

    private static void Append(
        CommandContext context, StreamValue stream, StreamId id, RequestFields fields, StreamTrim? trim)
    {
        if (context.Request.ByteCount > StreamBlockLimits.MaxPayloadBytes)
        {
            throw new CommandException("ERR Elements are too large to be stored");
        }

        ServerSettings settings = context.Settings;
        stream.Append(id, fields, new StreamBlockLimits(settings.StreamNodeMaxEntries, settings.StreamNodeMaxBytes));
        bool trimmed = trim is not null && stream.Trim(trim.Value) > 0;
        context.Database.Changed(context[1], stream, StreamEvents.Add);
        if (trimmed)
        {
            context.Keyspace.AnnounceChange(context.Database, context[1], StreamEvents.Trim);
        }

        if (context.Effect("XADD"u8)?.Add(context[1]) is { } effect)
        {
            (trimmed ? TrimTo(effect, stream) : effect).Add(id).Add(context.Request,
                context.Count - (2 * fields.Count));
        }

        context.Reply.Id(id);
    }

    // Approximate trimming depends on where blocks end, which differs between servers.
    private static EffectBatch TrimTo(EffectBatch effect, StreamValue stream) =>
        effect.Add("MAXLEN"u8).Add("="u8).Add(stream.Length);

    private static void Range(CommandContext context, bool reverse)
    {
        StreamId low = context.RangeStart(reverse ? 3 : 2);
        StreamId high = context.RangeEnd(reverse ? 2 : 3);
        long limit = long.MaxValue;
        for (int i = 4; i < context.Count; i += 2)
        {
            limit = i + 1 < context.Count && context.Is(i, "count"u8) ? context.Integer(i + 1) : throw Errors.Syntax();
        }

        if (context.Database.Read<StreamValue>(context[1]) is not { } stream)
        {
            context.Reply.Array(0);
        }
        else if (limit <= 0)
        {
            context.Reply.NullArray();
        }
        else
        {
            context.Reply.Entries(stream.Range(low, high, reverse), limit);
        }
    }

    private static void Delete(CommandContext context)
    {
        int deleted = 0;
        if (context.Database.Write<StreamValue>(context[1]) is { } stream)
        {
            context.RequireIds(first: 2);
            for (int i = 2; i < context.Count; i++)
            {
                deleted += stream.Delete(context.Id(i)) ? 1 : 0;
            }

            if (deleted > 0)
            {
                context.Database.Changed(context[1], stream, StreamEvents.Delete);
            }
        }

        context.Reply.Integer(deleted);
    }

    private static void Trim(CommandContext context)
    {
        var options = default(TrimOptions);
        for (int index = 2; index < context.Count;)
        {
            if (!options.TryRead(context, ref index))
            {
                throw Errors.Syntax();
            }
        }

        StreamTrim trim = options.Finish(context, isRequired: true)!.Value;
        StreamValue? stream = context.Database.Write<StreamValue>(context[1]);
        long trimmed = stream?.Trim(trim) ?? 0;
        if (trimmed > 0)
        {
            context.Database.Changed(context[1], stream!, StreamEvents.Trim);
            if (context.Effect("XTRIM"u8)?.Add(context[1]) is { } effect)
            {
                TrimTo(effect, stream!);
            }
        }

        context.Reply.Integer(trimmed);
    }

    private static void SetId(CommandContext context)
    {
        StreamId id = context.Id(2);
        long? entriesAdded = null;
        StreamId maxDeletedId = StreamId.Min;
        for (int i = 3; i < context.Count; i += 2)
        {
            if (i + 1 < context.Count && context.Is(i, "entriesadded"u8))
            {
                entriesAdded = context.Integer(i + 1);
                Require(entriesAdded >= 0, "ERR entries_added must be positive");
            }
            else
            {
                maxDeletedId = i + 1 < context.Count && context.Is(i, "maxdeletedid"u8)
                    ? context.Id(i + 1)
                    : throw Errors.Syntax();
                Require(
                    id >= maxDeletedId,
                    "ERR The ID specified in XSETID is smaller than the provided max_deleted_entry_id");
            }
        }

        StreamValue stream = context.Database.Write<StreamValue>(context[1]) ?? throw Errors.NoSuchKey();
        Require(
            id >= stream.MaxDeletedId, "ERR The ID specified in XSETID is smaller than current max_deleted_entry_id");
        Require(
            !id.TryGetNext(out StreamId above) || !stream.Range(above, StreamId.Max).MoveNext(),
            "ERR The ID specified in XSETID is smaller than the target stream top item");
        Require(
            entriesAdded is null || entriesAdded >= stream.Length,
            "ERR The entries_added specified in XSETID is smaller than the target stream length");

        stream.LastId = id;
        stream.EntriesAdded = entriesAdded ?? stream.EntriesAdded;
        stream.MaxDeletedId = maxDeletedId == StreamId.Min ? stream.MaxDeletedId : maxDeletedId;
        context.Database.Changed(context[1], stream, StreamEvents.SetId);
        context.Reply.Ok();
    }

    private static void Require(bool condition, string error)
    {
        if (!condition)
        {
            throw new CommandException(error);
        }
    }

    private readonly struct RequestFields(Request request, int first) : IStreamFields
    {
        public int Count => (request.Count - first) / 2;

        public ReadOnlySpan<byte> Name(int index) => request[first + (2 * index)];

        public ReadOnlySpan<byte> Value(int index) => request[first + (2 * index) + 1];
    }
}
