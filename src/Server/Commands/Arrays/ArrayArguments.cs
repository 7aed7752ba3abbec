using System.Globalization;
using RespLru.Engine;
using RespLru.Protocol;
using RespLru.Text;
using RespLru.Values.Arrays;

namespace RespLru.Commands.Arrays;

/// <summary>
/// Reads and writes the indexes of arrays, which are unsigned and so may be too large for RESP's integers.
/// </summary>
internal static class ArrayArguments
{
    /// <summary>As in Redis, an index may have leading spaces, a sign and leading zeros.</summary>
    public static ulong Index(this CommandContext context, int position, ulong max = ArrayValue.MaxIndex)
    {
        const NumberStyles Style = NumberStyles.AllowLeadingWhite | NumberStyles.AllowLeadingSign;
        ReadOnlySpan<byte> text = context[position];
        return ulong.TryParse(text, Style, CultureInfo.InvariantCulture,
            out ulong index) && index <= max && text[^1] != 0
            ? index
            : throw new CommandException("ERR invalid array index");
    }

    /// <summary>Checks every so many arguments, from the one after the key, before anything is changed.</summary>
    public static void RequireIndexes(this CommandContext context, int step = 1)
    {
        for (int i = 2; i < context.Count; i += step)
        {
            context.Index(i);
        }
    }

    public static long Limit(this CommandContext context, int position) =>
        context.Integer(position) is > 0 and long limit
            ? limit
            : throw new CommandException("ERR LIMIT must be positive");

    public static void Index(this ReplyWriter reply, ulong index)
    {
        if (index <= long.MaxValue)
        {
            reply.Integer((long)index);
            return;
        }

        Span<byte> digits = stackalloc byte[IntegerText.MaxLength];
        index.TryFormat(digits, out int length, default, CultureInfo.InvariantCulture);
        if (reply.IsResp3)
        {
            reply.Line((byte)'(', digits[..length]);
        }
        else
        {
            reply.Bulk(digits[..length]);
        }
    }

    /// <summary>The element at an index, or null.</summary>
    public static void Element(this ReplyWriter reply, ArrayValue? array, ulong index)
    {
        if (array is not null && array.TryGet(index, out ReadOnlySpan<byte> element))
        {
            reply.Bulk(element);
        }
        else
        {
            reply.Null();
        }
    }

    /// <summary>The element or the null at every index between two, both included, in either direction.</summary>
    public static void Slots(this ReplyWriter reply, ArrayValue? array, ulong from, ulong to)
    {
        ulong written = 0;
        for (ArrayWalk walk = array is null ? default : array.Walk(from, to); array is not null && walk.MoveNext();)
        {
            for (ulong before = Distance(from, walk.Index); written < before; written++)
            {
                reply.Null();
            }

            reply.Bulk(walk.Element);
            written++;
        }

        for (; written <= Distance(from, to); written++)
        {
            reply.Null();
        }
    }

    public static ulong Distance(ulong from, ulong to) => Math.Max(from, to) - Math.Min(from, to);
}
