using System.Runtime.CompilerServices;
using RespLru.Lua.Runtime;

namespace RespLru.Lua.Libraries;

/// <summary>The basic functions of section 5.1 of the manual that work on values.</summary>
internal static class BaseLibrary
{
    public static void Open(LuaTable globals)
    {
        LuaValue next = new NativeFunction(Next) { Iterator = TableIterator.Pairs };
        LuaValue nextItem = new NativeFunction(NextItem) { Iterator = TableIterator.IndexedPairs };
        LuaValue[] typeNames = new LuaValue[(int)LuaKind.Number + 1];

        globals.Define("_G", globals);
        globals.Define("_VERSION", "Lua 5.1");
        globals.Define("getmetatable", GetMetatable);
        globals.Define("ipairs", call => call.Return(nextItem, call.Table(1), 0));
        globals.Define("newproxy", NewProxy);
        globals.Define("next", next);
        globals.Define("pairs", call => call.Return(next, call.Table(1), LuaValue.Nil));
        globals.Define("rawequal", RawEqual);
        globals.Define("rawget", static call => call.Return(call.Table(1)[call.Any(2)]));
        globals.Define("rawset", RawSet);
        globals.Define("select", Select);
        globals.Define("setmetatable", SetMetatable);
        globals.Define("tonumber", ToNumber);
        globals.Define("tostring", ToText);
        globals.Define("type", call => TypeName(call, typeNames));
        globals.Define("unpack", Unpack);
    }

    /// <summary>A value as <c>tostring</c> shows it when it has no metamethod.</summary>
    public static LuaString Describe(LuaState state, LuaValue value) => value.Kind switch
    {
        LuaKind.String or LuaKind.Number => value.ToText()!,
        LuaKind.Nil => new("nil"),
        LuaKind.True => new("true"),
        LuaKind.False => new("false"),
        _ when value.Reference == state.NullPointer => new("userdata: (nil)"),
        _ => new($"{value.TypeName}: 0x{RuntimeHelpers.GetHashCode(value.Reference):x8}"),
    };

    private static int TypeName(Call call, LuaValue[] names)
    {
        ref LuaValue name = ref names[(int)call.Any(1).Kind];
        return call.Return(name = name.IsNil ? call[1].TypeName : name);
    }

    private static int GetMetatable(Call call)
    {
        LuaState state = call.Thread.State;
        return state.MetatableOf(call.Any(1)) is not { } metatable
            ? call.Return(LuaValue.Nil)
            : call.Return(metatable[state.Metamethods.Metatable] is { IsNil: false } mask ? mask : metatable);
    }

    private static int SetMetatable(Call call)
    {
        LuaTable table = call.Table(1);
        if (call.Count < 2 || call[2].Kind is not (LuaKind.Nil or LuaKind.Table))
        {
            throw call.BadArgument(2, "nil or table expected");
        }

        if (table.Metatable?[call.Thread.State.Metamethods.Metatable] is { IsNil: false })
        {
            throw call.Error("cannot change a protected metatable");
        }

        Operators.RequireWritable(call.Thread, table);
        table.Metatable = call[2].AsTable;
        return call.Return(table);
    }

    private static int NewProxy(Call call) => call.Return(new Userdata
    {
        Metatable = !call[1].IsTruthy ? null
            : call[1].Kind == LuaKind.True ? new LuaTable()
            : (call[1].Reference as Userdata)?.Metatable ?? throw call.BadArgument(1, "boolean or proxy expected"),
    });

    private static int RawEqual(Call call)
    {
        call.Budget.SpendBytes(call.Any(1).AsString?.Length ?? 0);
        return call.Return(call[1].Equals(call.Any(2)));
    }

    private static int RawSet(Call call)
    {
        Operators.RawSet(call.Thread, call.Table(1), call.Any(2), call.Any(3));
        return call.Return(call[1]);
    }

    private static int Next(Call call)
    {
        LuaTable table = call.Table(1);
        int start = table.PositionAfter(call[2]);
        if (start < 0)
        {
            throw call.Thread.Error("invalid key to 'next'");
        }

        int position = start;
        bool found = table.TryGetNext(ref position, out LuaValue key, out LuaValue value);
        call.Budget.Spend(position - start);
        return found ? call.Return(key) + call.Return(value) : call.Return(LuaValue.Nil);
    }

    private static int NextItem(Call call)
    {
        LuaValue index = Math.Truncate(call.Number(2)) + 1;
        return call.Table(1)[index] is { IsNil: false } value ? call.Return(index) + call.Return(value) : 0;
    }

    private static int Select(Call call)
    {
        int available = call.Count - 1;
        if (call[1].AsString is { Span: [(byte)'#', ..] })
        {
            return call.Return(available);
        }

        long index = call.Integer(1);
        long first = index < 0 ? available + index + 1 : index;
        return first >= 1 ? (int)Math.Max(available - first + 1, 0) : throw call.BadArgument(1, "index out of range");
    }

    private static int Unpack(Call call)
    {
        LuaTable table = call.Table(1);
        long first = call.Integer(2, 1);
        long last = call[3].IsNil ? table.Length : call.Integer(3);
        if (first > last)
        {
            return 0;
        }

        long count = (long)Math.Min((ulong)(last - first), Call.MaxValues) + 1;
        if (!call.HasRoomFor(count))
        {
            throw call.Error("too many results to unpack");
        }

        call.Budget.Spend(count);
        for (long i = 0; i < count; i++)
        {
            call.Thread.Push(table[(LuaValue)(first + i)]);
        }

        return (int)count;
    }

    private static int ToText(Call call)
    {
        LuaState state = call.Thread.State;
        LuaValue handler = state.Metamethod(call.Any(1), state.Metamethods.ToText);
        return call.Return(handler.IsNil ? Describe(state, call[1]) : call.Thread.Invoke(handler, call[1]));
    }

    private static int ToNumber(Call call)
    {
        long radix = call.Integer(2, 10);
        if (radix == 10)
        {
            call.Budget.SpendBytes(call.Any(1).AsString?.Length ?? 0);
            return call.Return(call[1].TryGetNumber(out double number) ? number : LuaValue.Nil);
        }

        ReadOnlySpan<byte> text = call.String(1).UpToNul.Trim(NumberParser.Whitespace);
        return radix is >= 2 and <= 36
            ? call.Return(ParseUnsigned(text, (uint)radix))
            : throw call.BadArgument(2, "base out of range");
    }

    /// <summary>As C's <c>strtoul</c>: too large a number saturates, and a negative one wraps around.</summary>
    private static LuaValue ParseUnsigned(ReadOnlySpan<byte> text, uint radix)
    {
        ReadOnlySpan<byte> digits = text is [(byte)'-' or (byte)'+', ..] ? text[1..] : text;
        digits = radix == 16 && digits is [(byte)'0', (byte)'x' or (byte)'X', ..] ? digits[2..] : digits;
        UInt128 value = 0;
        foreach (byte digit in digits)
        {
            if (NumberParser.DigitValue(digit) >= radix)
            {
                return LuaValue.Nil;
            }

            value = value > ulong.MaxValue ? value : (value * radix) + (uint)NumberParser.DigitValue(digit);
        }

        return digits.IsEmpty ? LuaValue.Nil
            : value > ulong.MaxValue ? ulong.MaxValue
            : text[0] == '-' ? 0 - (ulong)value : (ulong)value;
    }
}
