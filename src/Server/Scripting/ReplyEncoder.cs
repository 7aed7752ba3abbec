using System.Text;
using RespLru.Lua.Runtime;
using RespLru.Protocol;

namespace RespLru.Scripting;

/// <summary>Writes the value that a script returns as a reply. It runs no metamethod.</summary>
/// <param name="reply">The caller's writer, in the caller's protocol.</param>
/// <param name="fields">The names that mark special tables.</param>
/// <param name="budget">Bounds the reply, since a small table that refers to itself can spell an endless one.</param>
/// <param name="hasBooleans">Whether the script has chosen RESP3, and so means true and false as such.</param>
internal readonly struct ReplyEncoder(ReplyWriter reply, ReplyFields fields, Budget budget, bool hasBooleans)
{
    private const int MaxDepth = 1024;

    private readonly int _start = reply.Mark;

    /// <summary>Writes an error, which the statistics count unless its table says that they already have.</summary>
    public static void WriteError(ReplyWriter reply, string text, bool isCounted)
    {
        if (isCounted)
        {
            reply.Line((byte)'-', Encoding.Latin1.GetBytes(text));
        }
        else
        {
            reply.Error(text);
        }
    }

    public void Write(LuaValue value, int depth = 0)
    {
        budget.Spend();
        if ((long)reply.Mark - _start + (value.AsString?.Length ?? 0) > budget.LimitBytes)
        {
            throw new ScriptAbortedException(Budget.OutOfMemory);
        }

        switch (value.Kind)
        {
            case LuaKind.String:
                reply.Bulk(value.AsString!.Span);
                break;
            case LuaKind.Number:
                reply.Integer(Truncation.ToSigned(value.Number));
                break;
            case LuaKind.True or LuaKind.False when hasBooleans:
                reply.Boolean(value.IsTruthy);
                break;
            case LuaKind.True:
                reply.Integer(1);
                break;
            case LuaKind.Table when depth == MaxDepth || !LuaState.HasNativeStack:
                reply.Error("ERR reached lua stack limit");
                break;
            case LuaKind.Table:
                WriteTable(value.AsTable!, depth + 1);
                break;
            default:
                reply.Null();
                break;
        }
    }

    private void WriteTable(LuaTable table, int depth)
    {
        if (table[fields.Error].AsString is { } error)
        {
            string text = error.ToMessage().TrimEnd('\r', '\n');
            WriteError(reply, text, table[fields.IsCounted].Kind == LuaKind.True);
        }
        else if (table[fields.Status].AsString is { } status)
        {
            reply.Line((byte)'+', status.UpToNul);
        }
        else if (table[fields.Double] is { IsNumber: true } number)
        {
            reply.Double(number.Number);
        }
        else if (table[fields.BigNumber].AsString is { } digits)
        {
            WriteBigNumber(digits);
        }
        else if (table[fields.Verbatim].AsTable is { } verbatim
            && verbatim[fields.VerbatimFormat].AsString is { } format
            && verbatim[fields.VerbatimText].AsString is { } text)
        {
            reply.Verbatim(text.Span, format.ToMessage().PadRight(3)[..3]);
        }
        else if ((table[fields.Map].AsTable ?? table[fields.Set].AsTable) is { } keyed)
        {
            WriteKeyed(keyed, isMap: table[fields.Map].Kind == LuaKind.Table, depth);
        }
        else
        {
            WriteArray(table, depth);
        }
    }

    private void WriteBigNumber(LuaString digits)
    {
        if (reply.IsResp3)
        {
            reply.Line((byte)'(', digits.Span);
        }
        else
        {
            reply.Bulk(digits.ToString().Replace('\r', ' ').Replace('\n', ' '));
        }
    }

    /// <summary>The items up to the first nil.</summary>
    private void WriteArray(LuaTable table, int depth)
    {
        int count = 0;
        while (!table[count + 1].IsNil)
        {
            count++;
        }

        reply.Array(count);
        for (int i = 1; i <= count; i++)
        {
            Write(table[i], depth);
        }
    }

    private void WriteKeyed(LuaTable table, bool isMap, int depth)
    {
        int count = KeySummary.Of(table, budget).Count;
        if (isMap)
        {
            reply.Map(count);
        }
        else
        {
            reply.Set(count);
        }

        for (int position = 0; table.TryGetNext(ref position, out LuaValue key, out LuaValue value);)
        {
            Write(key, depth);
            if (isMap)
            {
                Write(value, depth);
            }
        }
    }
}
