using System.Runtime.CompilerServices;

namespace RespLru.Values.Lists;

/// <summary>Walks a run of a list's elements, either way. Any change to the list voids it.</summary>
internal ref struct ListEnumerator
{
    private readonly ListValue _list;
    private readonly bool _backward;
    private ListPage _page;
    private ListPage.Position _position;
    private int _pageIndex;
    private int _leftInPage;
    private int _left;

    // Starts with the page's prefix, and each body is put after that. Empty for a page that has no prefix.
    private Span<byte> _joined;
    private int _prefixLength;

    /// <summary>Starts before the element that has <paramref name="index"/> in its page.</summary>
    public ListEnumerator(ListValue list, int pageIndex, int index, int count, bool backward)
    {
        _list = list;
        _backward = backward;
        _left = count;
        Enter(pageIndex);
        _position = _page.Seek(index);
        _leftInPage = backward ? index : _page.Count - index;
    }

    /// <summary>It lasts until the list is next read.</summary>
    public ReadOnlySpan<byte> Current { get; private set; }

    public readonly ListEnumerator GetEnumerator() => this;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool MoveNext()
    {
        if (_left == 0)
        {
            return false;
        }

        if (_leftInPage == 0)
        {
            Enter(_pageIndex + (_backward ? -1 : 1));
            _position = _backward ? _page.End : _page.Start;
            _leftInPage = _page.Count;
        }

        _left--;
        _leftInPage--;
        ReadOnlySpan<byte> body = _backward ? _page.Previous(ref _position) : _page.Next(ref _position);
        if (_prefixLength > 0)
        {
            body.CopyTo(_joined[_prefixLength..]);
            body = _joined[..(_prefixLength + body.Length)];
        }

        Current = body;
        return true;
    }

    private void Enter(int pageIndex)
    {
        _pageIndex = pageIndex;
        _page = _list.PageAt(pageIndex);
        _prefixLength = _page.Prefix.Length;
        _joined = _prefixLength > 0 ? _list.JoinBuffer : default;
        _page.Prefix.CopyTo(_joined);
    }
}
