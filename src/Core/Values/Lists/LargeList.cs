using RespLru.Storage;

namespace RespLru.Values.Lists;

/// <summary>The root of a list that lives in blocks: its pages, and how they grow, split and merge.</summary>
/// <remarks>
/// A change at either end touches one page, so it is O(1). A page that fills up is sealed: what its elements all start
/// with is stored once, and its spare room is given back. An element too big for a page gets one to itself. After a
/// change in the middle, neighbours that fit in one page are merged, which keeps pages from dwindling. None is empty.
/// </remarks>
internal struct LargeList
{
    public const int PageBytes = 4096;

    /// <summary>No element of a page that has a prefix is longer.</summary>
    public const int MaxJoinedBytes = PageBytes + ListPage.MaxPrefixLength;

    private PageDirectory _pages;

    public int Count { get; private set; }

    /// <summary>The sum of <see cref="ListPage.Weight"/>.</summary>
    public long Weight { get; private set; }

    /// <summary>Whether Redis would by now call it a quicklist.</summary>
    public bool IsQuicklist { get; set; }

    public readonly ReadOnlySpan<PageDirectory.Item> Pages(ValueBlocks blocks) => _pages.Read(blocks);

    /// <summary>Finds the page that holds an index, and makes the index relative to it. Count gives the last.</summary>
    public readonly int FindPage(ValueBlocks blocks, ref int index)
    {
        ReadOnlySpan<PageDirectory.Item> pages = Pages(blocks);
        int page = 0;
        if (index < Count / 2)
        {
            while (index >= pages[page].Count)
            {
                index -= pages[page++].Count;
            }

            return page;
        }

        page = pages.Length;
        index -= Count;
        do
        {
            index += pages[--page].Count;
        }
        while (index < 0);

        return page;
    }

    /// <summary>Adds a copy of a page that is not empty, at a place in the directory.</summary>
    public void AddCopy(ValueBlocks blocks, int at, ListPage source)
    {
        int bytes = ListPage.HeaderBytes + source.Prefix.Length + source.Chain.Length;
        AddPage(blocks, at, bytes).Reset(source.Prefix, source.Chain, source.Count);
        Recount(blocks, at);
    }

    /// <summary>Adds a copy of a page at the tail, and seals it.</summary>
    public void AppendSealed(ValueBlocks blocks, ListPage source)
    {
        AddCopy(blocks, _pages.Count, source);
        Seal(blocks, _pages.Count - 1);
    }

    public void Push(ValueBlocks blocks, ListEnd end, ReadOnlySpan<byte> element)
    {
        bool atHead = end == ListEnd.Head;
        int page = atHead ? 0 : _pages.Count - 1;
        if (_pages.Count == 0)
        {
            StartPage(blocks, 0, element);
        }
        else if (!TryInsert(blocks, page, atHead ? 0 : Pages(blocks)[page].Count, element))
        {
            Seal(blocks, page);
            StartPage(blocks, atHead ? 0 : page + 1, element);
        }
    }

    public void Drop(ValueBlocks blocks, ListEnd end, int count)
    {
        while (count > 0)
        {
            int page = end == ListEnd.Head ? 0 : _pages.Count - 1;
            int held = Pages(blocks)[page].Count;
            if (count < held)
            {
                Edit(blocks, page).Remove(end == ListEnd.Head ? 0 : held - count, count);
                Recount(blocks, page);
                return;
            }

            count -= held;
            Release(blocks, page);
            _pages.Remove(blocks, page, 1);
        }
    }

    public void Insert(ValueBlocks blocks, int index, ReadOnlySpan<byte> element) =>
        InsertInPage(blocks, FindPage(blocks, ref index), index, element);

    public void Replace(ValueBlocks blocks, int index, ReadOnlySpan<byte> element)
    {
        int page = FindPage(blocks, ref index);
        if (!Edit(blocks, page).TryOverwrite(index, element))
        {
            Edit(blocks, page).Remove(index, 1);
            Recount(blocks, page);
            InsertInPage(blocks, page, index, element);
        }
    }

    /// <inheritdoc cref="ListPageEditor.RemoveEqual"/>
    public int RemoveEqual(ValueBlocks blocks, ReadOnlySpan<byte> element, long limit, ListEnd from)
    {
        (int removed, int first, int last) = (0, int.MaxValue, 0);
        for (int visited = 0; visited < _pages.Count && removed < limit; visited++)
        {
            // Reading first spares a running snapshot from copying the pages that do not change.
            int page = from == ListEnd.Head ? visited : _pages.Count - 1 - visited;
            if (Read(blocks, page).Contains(element))
            {
                removed += Edit(blocks, page).RemoveEqual(element, limit - removed, from);
                Recount(blocks, page);
                (first, last) = (Math.Min(first, page), Math.Max(last, page));
            }
        }

        if (removed > 0)
        {
            MergeAround(blocks, first, last);
        }

        return removed;
    }

    public readonly void ListBlocks(ValueBlocks blocks, List<BlockId> found)
    {
        found.Add(_pages.Block);
        foreach (PageDirectory.Item item in Pages(blocks))
        {
            found.Add(item.Page);
        }
    }

    private readonly ListPage Read(ValueBlocks blocks, int page) => new(blocks.Read(Pages(blocks)[page].Page));

    private readonly ListPageEditor Edit(ValueBlocks blocks, int page) => new(blocks.Edit(Pages(blocks)[page].Page));

    /// <summary>Brings the directory and the totals up to date with a page that has changed.</summary>
    private void Recount(ValueBlocks blocks, int page)
    {
        ref PageDirectory.Item item = ref _pages.Edit(blocks)[page];
        Recount(ref item, new ListPage(blocks.Read(item.Page)));
    }

    private void Recount(ref PageDirectory.Item item, ListPage page)
    {
        Count += page.Count - item.Count;
        Weight += page.Weight - item.Weight;
        item = new(item.Page, page.Count, page.Weight);
    }

    /// <summary>Frees a page and its elements. The caller takes it out of the directory.</summary>
    private void Release(ValueBlocks blocks, int page)
    {
        PageDirectory.Item item = Pages(blocks)[page];
        Count -= item.Count;
        Weight -= item.Weight;
        blocks.Free(item.Page);
    }

    /// <summary>Spare room grows with the list, so a short list wastes little and a long one seldom resizes.</summary>
    private readonly int CapacityFor(int bytes) =>
        bytes >= PageBytes ? bytes : ValueBlocks.RoundUp((int)Math.Min(PageBytes, bytes + (Weight / 8)));

    private ListPageEditor AddPage(ValueBlocks blocks, int at, int bytes)
    {
        BlockId block = blocks.Allocate(bytes);
        _pages.Insert(blocks, at, block);
        return new ListPageEditor(blocks.Edit(block));
    }

    private void StartPage(ValueBlocks blocks, int at, ReadOnlySpan<byte> element)
    {
        ListPageEditor editor =
            AddPage(blocks, at, CapacityFor(ListPage.HeaderBytes + 1 + ListPage.SizeOf(element.Length)));
        editor.Reset([], ListPageEditor.EmptyChain, 0);
        editor.Insert(0, element);
        Recount(blocks, at);
    }

    private bool TryInsert(ValueBlocks blocks, int page, int index, ReadOnlySpan<byte> element)
    {
        ref PageDirectory.Item item = ref _pages.Edit(blocks)[page];
        var editor = new ListPageEditor(blocks.Edit(item.Page));
        if (editor.Head.PrefixLength > 0 && !element.StartsWith(editor.Page.Prefix))
        {
            // A fuller page keeps its prefix, or a list that hovers at its edge would seal and unseal it by turns.
            if (item.Weight > PageBytes / 2)
            {
                return false;
            }

            Repack(blocks, page, prefixLength: 0);
            editor = new ListPageEditor(blocks.Edit(item.Page));
        }

        ReadOnlySpan<byte> body = element[editor.Head.PrefixLength..];
        int size = ListPage.SizeOf(body.Length);
        if (size > PageBytes - editor.UsedBytes)
        {
            return false;
        }

        if (size > editor.Room)
        {
            editor = new ListPageEditor(blocks.Resize(item.Page, CapacityFor(editor.UsedBytes + size)));
        }

        editor.Insert(index, body);
        Recount(ref item, editor.Page);
        return true;
    }

    private void InsertInPage(ValueBlocks blocks, int page, int index, ReadOnlySpan<byte> element)
    {
        int last = page;
        if (!TryInsert(blocks, page, index, element))
        {
            // Cut the page in two, give the element a page between the parts, and let merging tidy up.
            int count = Pages(blocks)[page].Count;
            if (index > 0 && index < count)
            {
                AddCopy(blocks, ++last, Read(blocks, page));
                Edit(blocks, last).Remove(0, index);
                Edit(blocks, page).Remove(index, count - index);
                Recount(blocks, last);
                Recount(blocks, page);
            }

            StartPage(blocks, index == 0 ? page : page + 1, element);
            last++;
        }

        MergeAround(blocks, page, last);
    }

    /// <summary>Merges what fits together among some changed pages and their two neighbours, and seals them.</summary>
    private void MergeAround(ValueBlocks blocks, int first, int last)
    {
        first = Math.Max(first - 1, 0);
        last = Math.Min(last + 1, _pages.Count - 1);
        Span<PageDirectory.Item> pages = _pages.Edit(blocks);
        int end = first;
        for (int page = first; page <= last; page++)
        {
            if (pages[page].Count == 0)
            {
                Release(blocks, page);
            }
            else if (end > first && pages[end - 1].Weight + (long)pages[page].Weight <= PageBytes * 7 / 8)
            {
                Absorb(blocks, end - 1, page);
            }
            else
            {
                pages[end++] = pages[page];
            }
        }

        _pages.Remove(blocks, end, last + 1 - end);
        for (int page = first; page < end; page++)
        {
            Seal(blocks, page);
        }
    }

    private void Absorb(ValueBlocks blocks, int page, int other)
    {
        if (Read(blocks, page).Head.PrefixLength > 0)
        {
            Repack(blocks, page, prefixLength: 0);
        }

        var editor = new ListPageEditor(blocks.Resize(Pages(blocks)[page].Page, PageBytes));
        editor.AppendAll(Read(blocks, other));
        Recount(blocks, page);
        Release(blocks, other);
    }

    private void Seal(ValueBlocks blocks, int page)
    {
        BlockId block = Pages(blocks)[page].Page;
        ListPage contents = Read(blocks, page);
        int used = ListPage.HeaderBytes + contents.Prefix.Length + contents.Chain.Length;
        if (contents.Head.IsSealed && ValueBlocks.RoundUp(used) >= blocks.Read(block).Length)
        {
            return;
        }

        int prefixLength = contents.Count > 1 ? contents.LongestPrefixLength() : 0;
        if (prefixLength > contents.Prefix.Length)
        {
            Repack(blocks, page, prefixLength);
        }
        else
        {
            Edit(blocks, page).CloseHeadGap();
            blocks.Resize(block, used);
        }

        Edit(blocks, page).Head.IsSealed = true;
    }

    /// <summary>Rewrites a page with a longer prefix or with none, and with no spare room.</summary>
    private void Repack(ValueBlocks blocks, int page, int prefixLength)
    {
        ListPage old = Read(blocks, page);
        ListPage.Position start = old.Start;
        ReadOnlySpan<byte> firstBody = old.Next(ref start);
        Span<byte> prefix = stackalloc byte[prefixLength];
        if (prefixLength > 0)
        {
            old.Prefix.CopyTo(prefix);
            firstBody[..(prefixLength - old.Prefix.Length)].CopyTo(prefix[old.Prefix.Length..]);
        }

        Span<byte> scratch = stackalloc byte[PageBytes];
        var editor = new ListPageEditor(scratch);
        editor.Reset(prefix, ListPageEditor.EmptyChain, 0);
        editor.AppendAll(old);
        scratch[..editor.UsedBytes].CopyTo(blocks.Resize(Pages(blocks)[page].Page, editor.UsedBytes));
        Recount(blocks, page);
    }
}
