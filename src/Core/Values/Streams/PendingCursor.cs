namespace RespLru.Values.Streams;

/// <summary>Walks some of a group's pending entries. They must not change meanwhile.</summary>
internal struct PendingCursor(ConsumerGroup group, RowTree.Enumerator rows, PendingCursor.Source source)
{
    private RowTree.Enumerator _rows = rows;

    /// <summary>Which of a group's trees the rows come from.</summary>
    public enum Source
    {
        Group,
        Consumer,
        DeliveryOrder,
    }

    /// <summary>The ID of <see cref="Current"/>, which is quicker to get.</summary>
    public readonly StreamId Id =>
        source == Source.DeliveryOrder ? new(_rows.Current.Value(0), _rows.Current.Value(1)) : _rows.Current.Key;

    public readonly PendingEntry Current =>
        source == Source.Group ? group.ToEntry(_rows.Current) : group.FindPending(Id)!.Value;

    public readonly PendingCursor GetEnumerator() => this;

    public bool MoveNext() => _rows.MoveNext();
}
