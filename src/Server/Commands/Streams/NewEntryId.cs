using RespLru.Engine;
using RespLru.Values.Streams;

namespace RespLru.Commands.Streams;

/// <summary>XADD's ID: given whole, given as <c>milliseconds-*</c>, or left to the clock with <c>*</c>.</summary>
internal readonly record struct NewEntryId(ulong? Milliseconds, ulong? Sequence)
{
    public bool IsZero => Milliseconds == 0 && Sequence == 0;

    public static NewEntryId Parse(CommandContext context, int index)
    {
        ReadOnlySpan<byte> text = context[index];
        if (text is [(byte)'*'])
        {
            return default;
        }

        if (text is [.. var milliseconds, (byte)'-', (byte)'*'] && !milliseconds.Contains((byte)'-')
            && context.MayUse("-*"u8))
        {
            return new NewEntryId(StreamArguments.ParseId(milliseconds).Milliseconds, null);
        }

        StreamId id = StreamArguments.ParseId(text);
        return new NewEntryId(id.Milliseconds, id.Sequence);
    }

    /// <summary>The ID to add after <paramref name="last"/>. IDs keep growing even if the clock goes back.</summary>
    public StreamId Resolve(StreamId last, long now)
    {
        if (!last.TryGetNext(out StreamId next))
        {
            throw new CommandException("ERR The stream has exhausted the last possible ID, unable to add more items");
        }

        if (Milliseconds is not { } milliseconds)
        {
            return now > 0 && (ulong)now > last.Milliseconds ? new StreamId((ulong)now, 0) : next;
        }

        var id = new StreamId(milliseconds, Sequence ?? (milliseconds == next.Milliseconds ? next.Sequence : 0));
        return id > last
            ? id
            : throw new CommandException(
                "ERR The ID specified in XADD is equal or smaller than the target stream top item");
    }
}
