using RespLru.Configuration;
using RespLru.Engine;
using RespLru.Protocol;
using RespLru.Storage;
using RespLru.Values.Streams;
using static RespLru.Engine.CommandTraits;
using static RespLru.Engine.KeySpec;

namespace RespLru.Commands.Streams;

/// <summary>XADD and XTRIM: the two ends of a stream.</summary>
internal static class AppendCommands
{
    private const string References = $"[{StreamArguments.ReferencesSyntax}]";

    public static CommandFamily Family => new("stream", AclCategories.Stream,
    [
        new("xadd", "5.0.0", -5, Write | DenyOom | Fast, OneKey(KeyUse.Update),
            $"key [NOMKSTREAM] {References} [{IdempotentId.Syntax}] [{TrimOptions.Syntax}] <* | id> "
            + "field value [field value ...]", "Appends an entry to a stream.", Add)
        {
            LaterOptions =
            [
                LaterOption.Keywords("6.2.0", "NOMKSTREAM", "MINID", "LIMIT"),
                LaterOption.Keywords("7.0.0", "-*"),
                LaterOption.Keywords("8.2.0", "KEEPREF", "DELREF", "ACKED"),
                LaterOption.Keywords("8.6.0", "IDMP", "IDMPAUTO"),
            ],
        },
        new("xtrim", "5.0.0", -4, Write, OneKey(KeyUse.Delete), $"key {TrimOptions.Syntax} {References}",
            "Deletes a stream's oldest entries.", Trim)
        {
            LaterOptions =
            [
                LaterOption.Keywords("6.2.0", "MINID", "LIMIT"),
                LaterOption.Keywords("8.2.0", "KEEPREF", "DELREF", "ACKED"),
            ],
        },
    ]);

    private static void Add(CommandContext context)
    {
        Addition addition = ParseAddition(context);
        StreamValue? stream =
            addition.MayCreate ? context.WriteOrCreateStream(1) : context.Database.Write<StreamValue>(context[1]);
        if (stream is null)
        {
            context.Reply.Null();
            return;
        }

        Idempotence idempotence = stream.Idempotence;
        int producerAt = addition.Idempotent.ProducerAt;
        ReadOnlySpan<byte> name = producerAt == 0
            ? default
            : addition.Idempotent.Resolve(context, addition.FirstField, stackalloc byte[IdempotentId.DigestBytes]);

        // A replay keeps Redis's verdict: it passes a new entry on with its ID, and a repeat with the * that it had.
        StreamId? repeated = producerAt == 0 ? null
            : !context.Client.Sender.IsReplay ? idempotence.Find(context[producerAt], name, context.Now)
            : addition.Id.Milliseconds is null ? stream.LastId
            : null;
        if (repeated is { } original)
        {
            idempotence.DuplicateCount++;
            context.Database.Changed(context[1], stream, KeyEvent.Bookkeeping);
            context.DeclareNoOtherEffect();
            context.Reply.Id(original);
            return;
        }

        StreamId id = addition.Id.Resolve(stream.LastId, context.Now);
        Append(context, stream, id, addition.FirstField);
        idempotence.Sweep(context.Now);
        if (producerAt > 0)
        {
            idempotence.Record(context[producerAt], name, id, context.Now);
        }

        bool trimmed = addition.Trim is { } trim && stream.Trim(trim) > 0;
        context.Database.Changed(context[1], stream, StreamEvents.Add);
        context.Effect("XADD"u8)?.Add(context[1]).Add(id).Add(context.Request, addition.FirstField);
        if (producerAt > 0)
        {
            context.Effect("XIDMPRECORD"u8)?.Add(context[1]).Add(context[producerAt]).Add(name).Add(id);
        }

        if (trimmed)
        {
            context.Keyspace.AnnounceChange(context.Database, context[1], StreamEvents.Trim);
            NameTrim(context, stream, addition.Trim!.Value);
        }

        context.Reply.Id(id);
    }

    private static Addition ParseAddition(CommandContext context)
    {
        var trim = default(TrimOptions);
        var idempotent = default(IdempotentId);
        bool mayCreate = true;
        int index = 2;
        while (index < context.Count && context[index] is not [(byte)'*'])
        {
            if (context.Is(index, "nomkstream"u8))
            {
                mayCreate = false;
                index++;
            }
            else if (!trim.TryRead(context, ref index) && !idempotent.TryRead(context, ref index))
            {
                break;
            }
        }

        NewEntryId id = index < context.Count ? NewEntryId.Parse(context, index) : default;
        if (idempotent.ProducerAt > 0 && id.Milliseconds is not null && !context.Client.Sender.IsReplay)
        {
            throw new CommandException("ERR syntax error, IDMP/IDMPAUTO can be used only with auto-generated IDs");
        }

        var addition = new Addition(mayCreate, trim.Finish(context, isRequired: false), idempotent, id, index + 1);
        int fieldWords = context.Count - addition.FirstField;
        return fieldWords < 2 || fieldWords % 2 != 0 ? throw Errors.WrongArity(context.Command)
            : id.IsZero ? throw new CommandException("ERR The ID specified in XADD must be greater than 0-0")
            : addition;
    }

    private static void Append(CommandContext context, StreamValue stream, StreamId id, int firstField)
    {
        if (context.Request.ByteCount > StreamBlockLimits.MaxPayloadBytes)
        {
            throw new CommandException("ERR Elements are too large to be stored");
        }

        ServerSettings settings = context.Settings;
        var limits = new StreamBlockLimits(settings.StreamNodeMaxEntries, settings.StreamNodeMaxBytes);
        stream.Append(id, new RequestFields(context.Request, firstField), limits);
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
            NameTrim(context, stream!, trim);
        }

        context.Reply.Integer(trimmed);
    }

    // Approximate trimming depends on where blocks end, which differs between servers.
    private static void NameTrim(CommandContext context, StreamValue stream, in StreamTrim trim)
    {
        EffectBatch? effect = context.Effect("XTRIM"u8)?.Add(context[1]).Add("MAXLEN"u8).Add("="u8).Add(stream.Length);
        if (trim.References != GroupReferences.Keep)
        {
            effect?.Add(trim.References == GroupReferences.Delete ? "DELREF"u8 : "ACKED"u8);
        }
    }

    private readonly record struct Addition(
        bool MayCreate, StreamTrim? Trim, IdempotentId Idempotent, NewEntryId Id, int FirstField);

    private readonly struct RequestFields(Request request, int first) : IStreamFields
    {
        public int Count => (request.Count - first) / 2;

        public ReadOnlySpan<byte> Name(int index) => request[first + (2 * index)];

        public ReadOnlySpan<byte> Value(int index) => request[first + (2 * index) + 1];
    }
}
