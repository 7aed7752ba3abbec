using RespLru.Lua.Runtime;

namespace RespLru.Lua.Libraries;

internal static class TableLibrary
{
    public static LuaTable Create()
    {
        var library = new LuaTable();
        library.Define("concat", Concat);
        library.Define("foreach", ForEach);
        library.Define("foreachi", ForEachItem);
        library.Define("getn", static call => call.Return(call.Table(1).Length));
        library.Define("insert", Insert);
        library.Define("maxn", static call => call.Return(KeySummary.Of(call.Table(1), call.Budget).Largest));
        library.Define("remove", Remove);
        library.Define("setn", static call =>
            throw (call[1].AsTable is null ? call.WrongType(1, "table") : call.Error("'setn' is obsolete")));
        library.Define("sort", TableSorter.Sort);
        return library;
    }

    private static int Concat(Call call)
    {
        ReadOnlySpan<byte> separator = call[2].IsNil ? [] : call.String(2).Span;
        LuaTable table = call.Table(1);
        long first = call.Integer(3, 1);
        long last = call[4].IsNil ? table.Length : call.Integer(4);
        var joined = new ByteBuilder(call.Thread);
        for (long i = first; i <= last; i++)
        {
            call.Budget.Spend();
            LuaValue item = table[(LuaValue)i];
            joined.Append((item.ToText()
                ?? throw call.Error($"invalid value ({item.TypeName}) at index {i} in table for 'concat'")).Span);
            joined.Append(i < last ? separator : []);
        }

        return call.Return(joined.ToLuaString());
    }

    private static int ForEach(Call call)
    {
        (LuaTable table, LuaValue visit) = (call.Table(1), call.Function(2));
        for (int position = 0; table.TryGetNext(ref position, out LuaValue key, out LuaValue value);)
        {
            if (call.Thread.Invoke(visit, key, value) is { IsNil: false } result)
            {
                return call.Return(result);
            }
        }

        return 0;
    }

    private static int ForEachItem(Call call)
    {
        (LuaTable table, LuaValue visit) = (call.Table(1), call.Function(2));
        for (int i = 1, length = table.Length; i <= length; i++)
        {
            if (call.Thread.Invoke(visit, i, table[i]) is { IsNil: false } result)
            {
                return call.Return(result);
            }
        }

        return 0;
    }

    private static int Insert(Call call)
    {
        LuaTable table = call.Table(1);
        int end = table.Length + 1;
        int position = call.Count switch
        {
            2 => end,
            3 => call.Integer(2) is >= int.MinValue and <= int.MaxValue and long given
                ? (int)given
                : throw call.BadArgument(2, "position out of bounds"),
            _ => throw call.Error("wrong number of arguments to 'insert'"),
        };
        Operators.RequireWritable(call.Thread, table);
        for (int i = end; i > position; i--)
        {
            call.Budget.Spend();
            table[i] = table[i - 1];
        }

        table[position] = call[call.Count];
        return 0;
    }

    private static int Remove(Call call)
    {
        LuaTable table = call.Table(1);
        int length = table.Length;
        long position = call.Integer(2, length);
        if (position < 1 || position > length)
        {
            return 0;
        }

        Operators.RequireWritable(call.Thread, table);
        LuaValue removed = table[(int)position];
        for (int i = (int)position; i < length; i++)
        {
            call.Budget.Spend();
            table[i] = table[i + 1];
        }

        table[length] = LuaValue.Nil;
        return call.Return(removed);
    }
}
