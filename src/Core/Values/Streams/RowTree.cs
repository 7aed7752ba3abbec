using RespLru.Storage;

namespace RespLru.Values.Streams;

/// <summary>Rows in key order, as a B+ tree in a value's blocks. It indexes entries, and pending ones.</summary>
/// <remarks>
/// The struct itself lives in a block, and zeroed it is empty. An inner page has a row for each child, with the least
/// key that may be under it; its first row's key means nothing. Streams mostly add at the end and remove near the
/// front, so a full last page is left full instead of split. Pages are never merged, since each takes only the room
/// that its rows need. One that empties is freed.
/// </remarks>
internal struct RowTree
{
    private BlockId _root;

    /// <summary>The levels of inner pages.</summary>
    private int _height;

    public int Count { get; private set; }

    public int PageCount { get; private set; }

    public readonly bool TryFind(ValueBlocks blocks, StreamId key, out Row row) =>
        TryFindAtOrBefore(blocks, key, out row) && row.Key == key;

    public readonly bool TryFindAtOrBefore(ValueBlocks blocks, StreamId key, out Row row)
    {
        (BlockId page, int index) = Seek(blocks, _root, _height, key, backward: true);
        row = page == BlockId.None ? default : Read(blocks, page)[index];
        return page != BlockId.None;
    }

    /// <summary>The rows from a key on. The tree must not change meanwhile.</summary>
    public readonly Enumerator From(ValueBlocks blocks, StreamId key) => new(this, blocks, key);

    /// <summary>Adds a row. If it replaces one with the same key, this returns true and gives that one.</summary>
    public bool Put(ValueBlocks blocks, in Row row, out Row replaced)
    {
        int before = Count;
        replaced = default;
        if (_root == BlockId.None)
        {
            _root = NewPage(blocks, [row]);
            Count++;
        }
        else if (Put(blocks, _root, _height, isLast: true, row, ref replaced) is { } sibling)
        {
            _root = NewPage(blocks, [new Row(sibling.Key, (ulong)_root), sibling.AsRow()]);
            _height++;
        }

        return Count == before;
    }

    public bool Remove(ValueBlocks blocks, StreamId key, out Row removed)
    {
        int before = Count;
        removed = default;
        if (_root != BlockId.None && RemoveEmpties(blocks, _root, _height, key, ref removed))
        {
            this = default;
        }

        for (; _height > 0 && Read(blocks, _root).Count == 1; _height--)
        {
            BlockId child = ChildAt(Read(blocks, _root), 0);
            FreePage(blocks, _root);
            _root = child;
        }

        return Count < before;
    }

    public void Clear(ValueBlocks blocks)
    {
        Visit(blocks, _root, _height, blocks.Free);
        this = default;
    }

    public readonly void ListBlocks(ValueBlocks blocks, List<BlockId> found) =>
        Visit(blocks, _root, _height, found.Add);

    private static RowPage Read(ValueBlocks blocks, BlockId page) => new(blocks.Read(page));

    private static BlockId ChildAt(RowPage page, int index) => (BlockId)page.Cell(index, column: 2);

    private static void Visit(ValueBlocks blocks, BlockId page, int height, Action<BlockId> visit)
    {
        for (int index = 0; height > 0 && index < Read(blocks, page).Count; index++)
        {
            Visit(blocks, ChildAt(Read(blocks, page), index), height - 1, visit);
        }

        if (page != BlockId.None)
        {
            visit(page);
        }
    }

    /// <summary>The row with a key, or else the nearest one on one side. It gives no page if there is none.</summary>
    private static (BlockId Page, int Index) Seek(
        ValueBlocks blocks, BlockId block, int height, StreamId key, bool backward)
    {
        if (block == BlockId.None)
        {
            return default;
        }

        RowPage page = Read(blocks, block);
        int index = page.FirstAbove(key, low: height > 0 ? 1 : 0) - 1;
        if (height == 0)
        {
            index += backward || (index >= 0 && page.KeyAt(index) == key) ? 0 : 1;
            return (uint)index < page.Count ? (block, index) : default;
        }

        (BlockId Page, int Index) found = Seek(blocks, ChildAt(page, index), height - 1, key, backward);
        index += backward ? -1 : 1;
        return found.Page == BlockId.None && (uint)index < page.Count
            ? Seek(blocks, ChildAt(page, index), height - 1, key, backward)
            : found;
    }

    /// <summary>Returns the page's new right sibling, if it had to split.</summary>
    private Sibling? Put(ValueBlocks blocks, BlockId block, int height, bool isLast, in Row row, ref Row replaced)
    {
        RowPage page = Read(blocks, block);
        int index = page.FirstAbove(row.Key, low: height > 0 ? 1 : 0);
        isLast &= index == page.Count;
        if (height > 0)
        {
            return Put(blocks, ChildAt(page, index - 1), height - 1, isLast, row, ref replaced) is { } sibling
                ? Insert(blocks, block, index, isLast, sibling.AsRow())
                : null;
        }

        if (index > 0 && page.KeyAt(index - 1) == row.Key)
        {
            replaced = page[index - 1];
            RowPage.Put(blocks, block, index - 1, row, replaces: true);
            return null;
        }

        Count = checked(Count + 1);
        return Insert(blocks, block, index, isLast, row);
    }

    private Sibling? Insert(ValueBlocks blocks, BlockId block, int index, bool isLast, in Row row)
    {
        if (Read(blocks, block).Count < RowPage.MaxRows)
        {
            RowPage.Put(blocks, block, index, row, replaces: false);
            return null;
        }

        return isLast ? new Sibling(row.Key, NewPage(blocks, [row])) : Split(blocks, block, index, row);
    }

    private Sibling Split(ValueBlocks blocks, BlockId block, int index, in Row row)
    {
        const int Half = RowPage.MaxRows / 2;
        Span<Row> rows = Read(blocks, block).UnpackWith(stackalloc Row[RowPage.MaxRows + 1], index, row, false);
        var sibling = new Sibling(rows[Half].Key, NewPage(blocks, rows[Half..]));
        RowPage.Pack(blocks, rows[..Half], block);
        return sibling;
    }

    /// <summary>Removes a key from under a page. True if that emptied the page, which is then freed.</summary>
    private bool RemoveEmpties(ValueBlocks blocks, BlockId block, int height, StreamId key, ref Row removed)
    {
        RowPage page = Read(blocks, block);
        int index = page.FirstAbove(key, low: height > 0 ? 1 : 0) - 1;
        if (height > 0
            ? !RemoveEmpties(blocks, ChildAt(page, index), height - 1, key, ref removed)
            : index < 0 || page.KeyAt(index) != key)
        {
            return false;
        }

        if (height == 0)
        {
            removed = page[index];
            Count--;
        }

        if (page.Count == 1)
        {
            FreePage(blocks, block);
            return true;
        }

        RowPage.RemoveAt(blocks, block, index);
        return false;
    }

    private BlockId NewPage(ValueBlocks blocks, scoped ReadOnlySpan<Row> rows)
    {
        PageCount++;
        return RowPage.Pack(blocks, rows);
    }

    private void FreePage(ValueBlocks blocks, BlockId page)
    {
        PageCount--;
        blocks.Free(page);
    }

    /// <summary>It holds no span, so a snapshot may keep it from one command to the next.</summary>
    internal struct Enumerator(RowTree tree, ValueBlocks blocks, StreamId from)
    {
        private (BlockId Page, int Index) _next = Seek(blocks, tree._root, tree._height, from, backward: false);

        public Row Current { get; private set; }

        public readonly Enumerator GetEnumerator() => this;

        public bool MoveNext()
        {
            if (_next.Page != BlockId.None && _next.Index == Read(blocks, _next.Page).Count)
            {
                _next = Current.Key.TryGetNext(out StreamId key)
                    ? Seek(blocks, tree._root, tree._height, key, backward: false)
                    : default;
            }

            if (_next.Page != BlockId.None)
            {
                Current = Read(blocks, _next.Page)[_next.Index++];
            }

            return _next.Page != BlockId.None;
        }
    }

    private readonly record struct Sibling(StreamId Key, BlockId Page)
    {
        public Row AsRow() => new(Key, (ulong)Page);
    }
}
