namespace RespLru.Lua.Runtime;

/// <summary>The library's iterators that <see cref="Traversal"/> can stand in for.</summary>
internal enum TableIterator : byte
{
    None,
    Pairs,
    IndexedPairs,
}

/// <summary>
/// A turn of a generic <c>for</c>. Its code is <see cref="OpCode.Traverse"/>, a call of the iterator, and
/// <see cref="OpCode.RepeatUnlessNil"/>. Most loops use <c>pairs</c> or <c>ipairs</c>, and for them the first
/// instruction finds the next entry itself, so that the call is skipped.
/// </summary>
internal static class Traversal
{
    /// <summary>The iterator, its state and the last key. The loop's variables follow them.</summary>
    public const int ControlRegisters = 3;

    /// <summary>Sets the loop's variables and returns true, or else lays out the call of its iterator.</summary>
    public static bool TryStep(Span<LuaValue> loop, int variableCount, Budget budget)
    {
        Span<LuaValue> variables = loop[ControlRegisters..];
        bool stepped = loop[0].Reference is NativeFunction function && loop[1].AsTable is { } table
            && function.Iterator switch
            {
                TableIterator.Pairs => TryNextEntry(table, loop[2], variables, budget),
                TableIterator.IndexedPairs => TryNextItem(table, loop[2], variables),
                _ => false,
            };
        if (!stepped)
        {
            loop[0].CopyTo(ref variables[0]);
            loop[1].CopyTo(ref variables[1]);
            loop[2].CopyTo(ref variables[2]);
        }
        else if (variableCount > 2)
        {
            variables[2..variableCount].Clear();
        }

        return stepped;
    }

    private static bool TryNextEntry(LuaTable table, in LuaValue lastKey, Span<LuaValue> variables, Budget budget)
    {
        int start = table.PositionAfter(lastKey);
        if (start < 0)
        {
            return false;
        }

        int position = start;
        table.TryGetNext(ref position, out variables[0], out variables[1]);

        // If this empties the budget, the next loop or call notices.
        budget.TrySpend(position - start);
        return true;
    }

    private static bool TryNextItem(LuaTable table, in LuaValue lastKey, Span<LuaValue> variables)
    {
        if (!lastKey.IsNumber)
        {
            return false;
        }

        LuaValue index = Math.Truncate(lastKey.Number) + 1;
        table[index].CopyTo(ref variables[1]);
        (variables[1].IsNil ? LuaValue.Nil : index).CopyTo(ref variables[0]);
        return true;
    }
}
