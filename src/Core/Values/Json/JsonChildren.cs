namespace RespLru.Values.Json;

/// <summary>Walks a container's entries in order. It lasts as long as a <see cref="JsonNode"/>.</summary>
internal struct JsonChildren
{
    private readonly JsonNode _container;
    private readonly int _count;
    private JsonNode _entry;
    private JsonNode _next;
    private int _page;
    private int _pageLength = -1;

    public JsonChildren(JsonNode container, int from)
    {
        (_container, _count, IsObject, Position) = (container, container.Count, container.IsObject, from - 1);
        if (from < _count)
        {
            _next = container.EntryAt(from, out _page);
            if (container.IsLarge)
            {
                container.PageStart(_page, out _pageLength);
            }
        }
    }

    public bool IsObject { get; }

    public int Position { get; private set; }

    public JsonNode Current { get; private set; }

    /// <summary>The name of an object's current member.</summary>
    public readonly ReadOnlySpan<byte> Name => _entry.Text;

    public bool MoveNext()
    {
        if (Position + 1 >= _count)
        {
            return false;
        }

        Position++;
        _entry = _next.Offset == _pageLength ? _container.PageStart(++_page, out _pageLength) : _next;
        Current = IsObject ? _entry.Following : _entry;
        _next = Current.Following;
        return true;
    }
}
