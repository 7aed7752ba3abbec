using RespLru.Engine;
using RespLru.Protocol;
using RespLru.Values.Streams;

namespace RespLru.Commands.Streams;

/// <summary>Writes IDs and entries.</summary>
internal static class StreamReplies
{
    public static void Id(this ReplyWriter reply, StreamId id) =>
        reply.Bulk(id.Format(stackalloc byte[StreamId.MaxTextLength]));

    public static EffectBatch Add(this EffectBatch effect, StreamId id) =>
        effect.Add(id.Format(stackalloc byte[StreamId.MaxTextLength]));

    /// <summary>The name of a pending entry's consumer, which is empty for a released one.</summary>
    public static void Owner(this ReplyWriter reply, PendingEntry pending) =>
        reply.Bulk(pending.Consumer is { } consumer ? consumer.Name : []);

    /// <summary>An ID and its fields, which are a flat array in RESP3 too, since names may repeat.</summary>
    /// <remarks>The caller writes any <paramref name="moreItems"/> after them.</remarks>
    public static void Entry(this ReplyWriter reply, scoped in StreamEntry entry, int moreItems = 0)
    {
        reply.Array(2 + moreItems);
        reply.Id(entry.Id);
        reply.Array(2L * entry.FieldCount);
        foreach (StreamEntry.Field field in entry)
        {
            reply.Bulk(field.Name);
            reply.Bulk(field.Value);
        }
    }

    /// <summary>An array of up to <paramref name="limit"/> entries. Returns their number.</summary>
    public static long Entries(this ReplyWriter reply, StreamCursor cursor, long limit)
    {
        int mark = reply.Mark;
        long count = 0;
        for (; count < limit && cursor.MoveNext(); count++)
        {
            reply.Entry(cursor.Current);
        }

        reply.InsertArray(mark, count);
        return count;
    }
}
