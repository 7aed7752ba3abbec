namespace RespLru.Storage;

/// <summary>
/// Keys of a database as they are stored, even if they are due to expire. While it is enumerated, no key but the
/// current one may be changed.
/// </summary>
internal struct KeyScan
{
    private readonly Database _database;
    private readonly List<uint> _handles = [];
    private readonly int _count;
    private readonly bool _toTheEnd;
    private int _next;

    /// <param name="database">Where the keys are.</param>
    /// <param name="cursor">0 at first.</param>
    /// <param name="count">About how many keys to take.</param>
    /// <param name="toTheEnd">True to go on taking that many until there are no more.</param>
    public KeyScan(Database database, ulong cursor, int count, bool toTheEnd)
    {
        (_database, _count, _toTheEnd) = (database, count, toTheEnd);
        Cursor = database.Table.Index.Scan(cursor, count, _handles);
    }

    /// <summary>Where the next scan goes on, or 0 at the end.</summary>
    public ulong Cursor { get; private set; }

    public readonly Entry Current => _database.OpenHandle(_handles[_next - 1]);

    public readonly KeyScan GetEnumerator() => this;

    public bool MoveNext()
    {
        while (_next == _handles.Count && _toTheEnd && Cursor != 0)
        {
            _handles.Clear();
            _next = 0;
            Cursor = _database.Table.Index.Scan(Cursor, _count, _handles);
        }

        return _next++ < _handles.Count;
    }
}
