using System.Globalization;
using RespLru.Engine;
using RespLru.Values.Streams;

namespace RespLru.Commands.Streams;

/// <summary>The ways in which commands spell entry IDs.</summary>
internal static class StreamArguments
{
    public const string ReferencesSyntax = "KEEPREF | DELREF | ACKED";

    private const int MaxIdBytes = 127;

    /// <summary>An ID whose sequence number is 0 if left out.</summary>
    public static StreamId Id(this CommandContext context, int index) => ParseId(context[index]);

    /// <summary>An ID, or <c>-</c> or <c>+</c> for the least or the greatest.</summary>
    public static StreamId IdOrExtreme(this CommandContext context, int index, ulong missingSequence = 0) =>
        context[index] switch
        {
            [(byte)'-'] => StreamId.Min,
            [(byte)'+'] => StreamId.Max,
            var text => ParseId(text, missingSequence),
        };

    /// <summary>The first ID of a range. A leading <c>(</c> leaves out the ID that follows it.</summary>
    public static StreamId RangeStart(this CommandContext context, int index)
    {
        if (context[index] is not [(byte)'(', .. var excluded] || !context.MayUse("("u8))
        {
            return context.IdOrExtreme(index);
        }

        return ParseId(excluded).TryGetNext(out StreamId start)
            ? start
            : throw new CommandException("ERR invalid start ID for the interval");
    }

    /// <summary>The last ID of a range. Milliseconds alone take in all their sequence numbers.</summary>
    public static StreamId RangeEnd(this CommandContext context, int index)
    {
        if (context[index] is not [(byte)'(', .. var excluded] || !context.MayUse("("u8))
        {
            return context.IdOrExtreme(index, ulong.MaxValue);
        }

        return ParseId(excluded, ulong.MaxValue).TryGetPrevious(out StreamId end)
            ? end
            : throw new CommandException("ERR invalid end ID for the interval");
    }

    /// <summary>KEEPREF, DELREF or ACKED, or null for any other word.</summary>
    public static GroupReferences? References(this CommandContext context, int index) =>
        context.Is(index, "keepref"u8) ? GroupReferences.Keep
        : context.Is(index, "delref"u8) ? GroupReferences.Delete
        : context.Is(index, "acked"u8) ? GroupReferences.RequireNone
        : null;

    /// <summary>Refuses the command unless some of its arguments, or else all the rest, are IDs.</summary>
    public static void RequireIds(this CommandContext context, int first, int? count = null)
    {
        for (int i = first; i < (first + count ?? context.Count); i++)
        {
            context.Id(i);
        }
    }

    public static StreamId ParseId(ReadOnlySpan<byte> text, ulong missingSequence = 0) =>
        TryParseId(text, out StreamId id, missingSequence)
            ? id
            : throw new CommandException("ERR Invalid stream ID specified as stream command argument");

    public static bool TryParseId(ReadOnlySpan<byte> text, out StreamId id, ulong missingSequence = 0)
    {
        int dash = text.IndexOf((byte)'-');
        ulong milliseconds = 0;
        ulong sequence = missingSequence;
        bool isValid = text.Length <= MaxIdBytes
            && TryParsePart(dash < 0 ? text : text[..dash], out milliseconds)
            && (dash < 0 || TryParsePart(text[(dash + 1)..], out sequence));
        id = new StreamId(milliseconds, sequence);
        return isValid;
    }

    // Unlike other integers, these may have leading spaces, a plus sign and leading zeros.
    private static bool TryParsePart(ReadOnlySpan<byte> text, out ulong number) => ulong.TryParse(
        text, NumberStyles.AllowLeadingWhite | NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out number);
}
