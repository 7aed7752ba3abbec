using RespLru.Engine;
using RespLru.Values.Streams;
using static RespLru.Engine.CommandTraits;
using static RespLru.Engine.KeySpec;

namespace RespLru.Commands.Streams;

/// <summary>XNACK: giving pending entries back to their group, for any consumer to claim at once.</summary>
internal static class ReleaseCommands
{
    private const int ModeAt = 3;

    public static CommandFamily Family => new("stream", AclCategories.Stream,
    [
        new("xnack", "8.8.0", -7, Write | Fast, OneKey(KeyUse.Update),
            "key group <SILENT | FAIL | FATAL> IDS numids id [id ...] [RETRYCOUNT count] [FORCE]",
            "Releases pending entries, so that another consumer can claim them.", Release),
    ]);

    private static void Release(CommandContext context)
    {
        StreamValue? stream = context.Database.Write<StreamValue>(context[1]);
        ConsumerGroup group = stream?.FindGroup(context[2]) ?? throw context.NoKeyOrGroup(1, 2);
        Options options = ParseOptions(context);
        context.RequireIds(options.FirstId, options.IdCount);
        int released = 0;
        for (int i = options.FirstId; i < options.FirstId + options.IdCount; i++)
        {
            StreamId id = context.Id(i);
            PendingEntry? pending = group.FindPending(id);
            if (pending is not null || (options.Force && stream.Contains(id)))
            {
                long count = options.Count ?? Math.Max(0, (pending?.DeliveryCount ?? 0) - (options.IsSilent ? 1 : 0));
                group.Assign(id, consumer: null, deliveryTime: 0, count);
                released++;
            }
        }

        if (released > 0)
        {
            context.Database.Changed(context[1], stream, StreamEvents.MadeClaimable);
        }

        context.Reply.Integer(released);
    }

    private static Options ParseOptions(CommandContext context)
    {
        Options options = context.Is(ModeAt, "silent"u8) ? new() { IsSilent = true }
            : context.Is(ModeAt, "fatal"u8) ? new() { Count = long.MaxValue }
            : context.Is(ModeAt, "fail"u8) ? default(Options)
            : throw new CommandException("ERR mode must be SILENT, FAIL, or FATAL");
        for (int i = ModeAt + 1; i < context.Count; i++)
        {
            bool hasValue = i + 1 < context.Count;
            if (hasValue && context.Is(i, "ids"u8))
            {
                long count = context.Integer(++i, 1, long.MaxValue, "ERR numids must be a positive integer");
                options.FirstId = i + 1;
                i += options.IdCount = count < context.Count - i
                    ? (int)count
                    : throw new CommandException("ERR number of IDs doesn't match numids");
            }
            else if (hasValue && context.Is(i, "retrycount"u8))
            {
                options.Count = context.Integer(++i) is >= 0 and var count
                    ? count
                    : throw new CommandException("ERR Invalid RETRYCOUNT value, must be >= 0");
            }
            else
            {
                options.Force = context.Is(i, "force"u8) ? true : throw new CommandException(
                    $"ERR Unrecognized XNACK option '{Errors.Quote(context[i], int.MaxValue)}'");
            }
        }

        return options.IdCount > 0 ? options : throw new CommandException("ERR syntax error, expected IDS keyword");
    }

    private record struct Options(int FirstId, int IdCount, bool IsSilent, long? Count, bool Force);
}
