namespace RespLru.Values.Streams;

/// <summary>A group's lag, which is the number of entries ahead of it, found without walking the stream.</summary>
/// <remarks>
/// There are two sources. A stream's length gives the lag at its two ends. Between them, the group carries its lag
/// along from one delivery to the next. It stores that as <see cref="ConsumerGroup.EntriesRead"/>, the stream's total
/// of entries less the lag, so that appending need not visit every group. Removing an entry ahead of the group spoils
/// the carried figure. As XINFO GROUPS documents, the lag is then unknown until the group reaches the end.
/// </remarks>
internal static class GroupProgress
{
    /// <summary>The number of entries that a group has yet to be given, or null if that is unknown.</summary>
    public static long? Lag(StreamValue stream, ConsumerGroup group) =>
        CarriedLag(stream, group) ?? LagAtEnds(stream, group.LastDeliveredId);

    /// <summary>Moves a group on to the entry that it is being given.</summary>
    public static void Advance(StreamValue stream, ConsumerGroup group, StreamId delivered)
    {
        group.EntriesRead = AsEntriesRead(stream, (CarriedLag(stream, group) - 1) ?? LagAtEnds(stream, delivered));
        group.LastDeliveredId = delivered;
    }

    /// <summary>The <see cref="ConsumerGroup.EntriesRead"/> of a group that is known only to be at this ID.</summary>
    public static long NumberOf(StreamValue stream, StreamId id) => AsEntriesRead(stream, LagAtEnds(stream, id));

    private static long AsEntriesRead(StreamValue stream, long? lag) =>
        (stream.EntriesAdded - lag) ?? ConsumerGroup.UnknownEntriesRead;

    // Before the first entry, trimming may have taken entries that the group never saw.
    private static long? CarriedLag(StreamValue stream, ConsumerGroup group) =>
        group.EntriesRead != ConsumerGroup.UnknownEntriesRead
        && stream.Length > 0
        && group.LastDeliveredId >= stream.FirstId
        && group.LastDeliveredId > stream.MaxDeletedId
            ? stream.EntriesAdded - group.EntriesRead
            : null;

    private static long? LagAtEnds(StreamValue stream, StreamId position)
    {
        if (stream.Length == 0 || position == stream.LastId)
        {
            return 0;
        }

        // The length would be right with gaps too, but a gap ahead is documented to give no figure.
        StreamId first = stream.FirstId;
        bool hasGaps = stream.MaxDeletedId >= first;
        return hasGaps || position > first ? null : stream.Length - (position == first ? 1 : 0);
    }
}
