using System.Runtime.CompilerServices;

namespace RespLru.Values.Lists;

/// <summary>Adds many elements to a list's tail a page at a time, which is quicker than one by one.</summary>
internal readonly ref struct ListFiller
{
    private readonly ListValue _list;
    private readonly ListPageEditor _page;

    /// <summary>It gathers elements in <paramref name="scratch"/>, of <see cref="LargeList.PageBytes"/>.</summary>
    public ListFiller(ListValue list, Span<byte> scratch)
    {
        _list = list;
        _page = new ListPageEditor(scratch);
        _page.Reset([], ListPageEditor.EmptyChain, 0);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(scoped ReadOnlySpan<byte> element)
    {
        if (ListPage.SizeOf(element.Length) > _page.Room)
        {
            Flush();
            if (ListPage.SizeOf(element.Length) > _page.Room)
            {
                _list.Add(element);
                return;
            }
        }

        _page.Append(element);
    }

    /// <summary>Hands what it has gathered to the list. It must follow the last element.</summary>
    public void Flush()
    {
        _list.AddPage(_page.Page);
        _page.Reset([], ListPageEditor.EmptyChain, 0);
    }
}
