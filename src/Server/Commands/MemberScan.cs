using System.Globalization;
using RespLru.Engine;
using RespLru.Protocol;
using RespLru.Text;
using RespLru.Values;

namespace RespLru.Commands;

/// <summary>Writes what goes with the member at a position: a field's value, or a score.</summary>
internal delegate void MemberValueWriter<in T>(ReplyWriter reply, T collection, int position);

/// <summary>What HSCAN, SSCAN and ZSCAN share.</summary>
internal static class MemberScan
{
    /// <summary>Runs the whole command. A set has no <paramref name="writeValue"/>.</summary>
    public static void Reply<T>(CommandContext context, MemberValueWriter<T>? writeValue = null)
        where T : Value, IValueOfKind, IMemberCollection
    {
        ReplyWriter reply = context.Reply;
        ulong cursor = ScanOptions.ParseCursor(context[2]);
        if (context.Database.Read<T>(context[1]) is not { } collection)
        {
            reply.Array(2);
            reply.Bulk("0"u8);
            reply.Array(0);
            return;
        }

        var options = new ScanOptions(context, 3, T.StoredKind);
        writeValue = options.NoValues ? null : writeValue;
        var positions = new List<int>();
        cursor = collection.Scan(cursor, options.Count, positions);

        reply.Array(2);
        reply.Bulk(cursor.ToString(CultureInfo.InvariantCulture));
        Span<byte> scratch = stackalloc byte[IntegerText.MaxLength];
        int mark = reply.Mark;
        long matches = 0;
        foreach (int position in positions)
        {
            ReadOnlySpan<byte> member = collection.MemberAt(position, scratch);
            if (options.Matches(member))
            {
                reply.Bulk(member);
                writeValue?.Invoke(reply, collection, position);
                matches++;
            }
        }

        reply.InsertArray(mark, writeValue is null ? matches : 2 * matches);
    }
}
