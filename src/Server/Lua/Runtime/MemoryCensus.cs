namespace RespLru.Lua.Runtime;

/// <summary>Adds up the Lua objects that can be reached from some roots, each once and without recursion.</summary>
internal sealed class MemoryCensus(int mark)
{
    private readonly Stack<LuaObject> _pending = new();
    private long _bytes;

    public void Visit(LuaObject? item)
    {
        if (item is null || item.CensusMark == mark)
        {
            return;
        }

        item.CensusMark = mark;
        if (item is LuaString)
        {
            _bytes += item.Measure(this);
        }
        else
        {
            _pending.Push(item);
        }
    }

    public void Visit(ReadOnlySpan<LuaValue> values)
    {
        foreach (ref readonly LuaValue value in values)
        {
            Visit(value.Reference);
        }
    }

    /// <summary>Counts memory that is held for scripts outside any Lua object.</summary>
    public void Add(long bytes) => _bytes += bytes;

    /// <summary>Follows everything visited so far, and returns the bytes in all.</summary>
    public long Finish()
    {
        while (_pending.TryPop(out LuaObject? item))
        {
            long size = item.Measure(this);
            _bytes += size;
        }

        return _bytes;
    }
}
