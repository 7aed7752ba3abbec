namespace RespLru.Lua.Runtime;

/// <summary>The <c>..</c> operator, for a whole chain such as <c>a .. b .. c</c>.</summary>
internal static class Concatenation
{
    /// <summary>Joins the values in some stack slots, which it may overwrite.</summary>
    public static LuaValue Of(LuaThread thread, int first, int count) =>
        TryJoin(thread.Budget, thread.Stack.Slice(first, count)) ?? JoinInPairs(thread, first, count);

    /// <summary>The usual chain, of strings and numbers only, makes one string. Any other gives null.</summary>
    private static LuaString? TryJoin(Budget budget, ReadOnlySpan<LuaValue> parts)
    {
        // Numbers are spelled once, while measuring. Each one's length and then its digits wait here for the copying.
        Span<byte> spelled = stackalloc byte[parts.Length * (1 + NumberFormatter.MaxGeneralLength)];
        Span<byte> unused = spelled;
        long length = 0;
        foreach (ref readonly LuaValue part in parts)
        {
            if (part.AsString is { } text)
            {
                length += text.Length;
            }
            else if (part.IsNumber)
            {
                length += unused[0] = (byte)NumberFormatter.General(part.Number, unused[1..]).Length;
                unused = unused[(1 + unused[0])..];
            }
            else
            {
                return null;
            }
        }

        budget.Reserve(length);
        byte[] joined = GC.AllocateUninitializedArray<byte>((int)length);
        int written = 0;
        foreach (ref readonly LuaValue part in parts)
        {
            ReadOnlySpan<byte> piece = part.AsString is { } text ? text.Span : spelled.Slice(1, spelled[0]);
            spelled = part.IsNumber ? spelled[(1 + piece.Length)..] : spelled;
            piece.CopyTo(joined.AsSpan(written));
            written += piece.Length;
        }

        return new LuaString(joined);
    }

    /// <summary>
    /// Any other chain is read as the manual defines it, <c>a .. (b .. c)</c>, and each pair may ask a metamethod.
    /// </summary>
    private static LuaValue JoinInPairs(LuaThread thread, int first, int count)
    {
        for (int operand = count - 2; operand >= 0; operand--)
        {
            ReadOnlySpan<LuaValue> pair = thread.Stack.Slice(first + operand, 2);
            LuaValue result = TryJoin(thread.Budget, pair) ?? AskMetamethod(thread, pair[0], pair[1], operand);
            thread.Stack[first + operand] = result;
        }

        return thread.Stack[first];
    }

    private static LuaValue AskMetamethod(LuaThread thread, LuaValue left, LuaValue right, int leftOperand) =>
        Operators.EitherHandler(thread, left, right, thread.State.Metamethods.Concat) is { IsNil: false } handler
            ? thread.Invoke(handler, left, right)
            : throw (left.IsText
                ? Operators.TypeError(thread, "concatenate", right, leftOperand + 1)
                : Operators.TypeError(thread, "concatenate", left, leftOperand));
}
