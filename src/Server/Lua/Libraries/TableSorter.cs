using RespLru.Lua.Runtime;

namespace RespLru.Lua.Libraries;

/// <summary>
/// <c>table.sort</c>: a stable merge sort of a copy, which is stored only once it is complete. A comparer that lies
/// can spoil nothing but the order, and one that fails leaves the table as it was. The framework's sorts promise
/// neither, and wrap a comparer's exception in their own.
/// </summary>
/// <remarks>The sorter sits on the Lua stack, so that the census sees its copy while a comparer runs.</remarks>
internal sealed class TableSorter : LuaObject
{
    private readonly LuaThread _thread;
    private readonly LuaValue _comparer;
    private readonly LuaValue[] _items;

    /// <summary>Holds the left run of a merge, while the output overwrites it.</summary>
    private readonly LuaValue[] _spare;

    private TableSorter(LuaThread thread, LuaTable table, LuaValue comparer)
    {
        thread.Budget.Reserve(BytesFor(table.Length));
        (_thread, _comparer) = (thread, comparer);
        (_items, _spare) = (table.CopyList(), new LuaValue[table.Length / 2]);
        thread.Push(LuaValue.Holding(this));
    }

    public static int Sort(Call call)
    {
        LuaTable table = call.Table(1);
        var sorter = new TableSorter(call.Thread, table, call[2].IsNil ? LuaValue.Nil : call.Function(2));
        sorter.Sort(new Span<LuaValue>(sorter._items));
        table.SetList(0, sorter._items);
        return 0;
    }

    public override long Measure(MemoryCensus census)
    {
        census.Visit(_items);
        census.Visit(_spare);
        return BytesFor(_items.Length);
    }

    private static long BytesFor(int items) => 3L * items * LuaValue.Bytes / 2;

    private void Sort(Span<LuaValue> items)
    {
        int half = items.Length / 2;
        if (half > 0)
        {
            Sort(items[..half]);
            Sort(items[half..]);
            Merge(items, half);
        }
    }

    /// <summary>Merges the sorted runs on either side of <paramref name="half"/>. The left one wins a tie.</summary>
    private void Merge(Span<LuaValue> items, int half)
    {
        Span<LuaValue> leftRun = _spare.AsSpan(0, half);
        items[..half].CopyTo(leftRun);
        (int left, int right, int output) = (0, half, 0);
        while (left < half && right < items.Length)
        {
            items[output++] = IsLess(items[right], leftRun[left]) ? items[right++] : leftRun[left++];
        }

        // What remains of the right run is in place already.
        leftRun[left..].CopyTo(items[output..]);
    }

    private bool IsLess(in LuaValue first, in LuaValue second)
    {
        _thread.Budget.Spend();
        return _comparer.IsNil
            ? Operators.IsLess(_thread, first, second)
            : _thread.Invoke(_comparer, first, second).IsTruthy;
    }
}
