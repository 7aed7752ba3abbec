using System.Runtime.CompilerServices;

namespace RespLru.Lua.Runtime;

/// <summary>Lua's operators in full, with coercions and metamethods, as in section 2.8 of the 5.1 manual.</summary>
internal static class Operators
{
    /// <summary>In place of an operand's position, for a value that the source did not name.</summary>
    public const int Unnamed = -1;

    private const int MaxMetatableChain = 100;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Modulo(double left, double right) => left - (Math.Floor(left / right) * right);

    public static LuaException TypeError(LuaThread thread, string action, LuaValue value, int operand) =>
        thread.Error(thread.Frame.OperandName(operand) is { } name
            ? $"attempt to {action} {name.Kind} '{name.Name}' (a {value.TypeName} value)"
            : $"attempt to {action} a {value.TypeName} value");

    public static LuaValue GetIndex(LuaThread thread, LuaValue target, LuaValue key)
    {
        for (int hops = 0; hops < MaxMetatableChain; hops++)
        {
            if (target.AsTable?[key] is { IsNil: false } found)
            {
                return found;
            }

            LuaValue handler = thread.State.Metamethod(target, thread.State.Metamethods.Index);
            if (handler.IsNil)
            {
                return target.Kind == LuaKind.Table ? handler : throw IndexError(thread, target, hops);
            }

            if (handler.Kind == LuaKind.Function)
            {
                return thread.Invoke(handler, target, key);
            }

            target = handler;
        }

        throw thread.Error("loop in gettable");
    }

    public static void SetIndex(LuaThread thread, LuaValue target, LuaValue key, LuaValue value)
    {
        for (int hops = 0; hops < MaxMetatableChain; hops++)
        {
            LuaValue handler = thread.State.Metamethod(target, thread.State.Metamethods.NewIndex);
            if (target.AsTable is { } table && (handler.IsNil || table.IsReadOnly || !table[key].IsNil))
            {
                RawSet(thread, table, key, value);
                return;
            }

            if (handler.Kind == LuaKind.Function)
            {
                thread.Invoke(handler, target, key, value);
                return;
            }

            target = handler.IsNil ? throw IndexError(thread, target, hops) : handler;
        }

        throw thread.Error("loop in settable");
    }

    public static void RawSet(LuaThread thread, LuaTable table, LuaValue key, LuaValue value)
    {
        RequireWritable(thread, table);
        if (key.IsNil || (key.IsNumber && double.IsNaN(key.Number)))
        {
            throw thread.Error(key.IsNil ? "table index is nil" : "table index is NaN");
        }

        table[key] = value;
    }

    public static void RequireWritable(LuaThread thread, LuaTable table)
    {
        if (table.IsReadOnly)
        {
            throw thread.Error("Attempt to modify a readonly table");
        }
    }

    public static LuaValue Arithmetic(LuaThread thread, OpCode code, LuaValue left, LuaValue right)
    {
        thread.Budget.SpendBytes(Math.Max(left.AsString?.Length ?? 0, right.AsString?.Length ?? 0));
        bool leftIsNumber = left.TryGetNumber(out double x);
        if (leftIsNumber && right.TryGetNumber(out double y))
        {
            return code switch
            {
                OpCode.Add => x + y,
                OpCode.Subtract => x - y,
                OpCode.Multiply => x * y,
                OpCode.Divide => x / y,
                OpCode.Modulo => Modulo(x, y),
                OpCode.Power => Math.Pow(x, y),
                _ => -x,
            };
        }

        LuaValue handler = EitherHandler(thread, left, right, thread.State.Metamethods.Arithmetic(code));
        return handler.IsNil
            ? throw TypeError(thread, "perform arithmetic on", leftIsNumber ? right : left, leftIsNumber ? 1 : 0)
            : thread.Invoke(handler, left, right);
    }

    /// <summary>The length of anything but a table, for which Lua 5.1 consults no metamethod.</summary>
    public static LuaValue Length(LuaThread thread, LuaValue value)
    {
        if (value.AsString is { } text)
        {
            return text.Length;
        }

        LuaValue handler = thread.State.Metamethod(value, thread.State.Metamethods.Length);
        return handler.IsNil
            ? throw TypeError(thread, "get length of", value, 0)
            : thread.Invoke(handler, value, LuaValue.Nil);
    }

    public static bool AreEqual(LuaThread thread, LuaValue left, LuaValue right)
    {
        thread.Budget.SpendBytes(left.AsString?.Length ?? 0);
        return left.Equals(right)
            || (left.Kind == right.Kind && left.Kind is LuaKind.Table or LuaKind.Userdata
                && AskSharedHandler(thread, left, right, thread.State.Metamethods.Equal) == true);
    }

    public static bool IsLess(LuaThread thread, LuaValue left, LuaValue right)
    {
        if (left.IsNumber && right.IsNumber)
        {
            return left.Number < right.Number;
        }

        return CompareStrings(thread, left, right) is { } order
            ? order < 0
            : AskSharedHandler(thread, left, right, thread.State.Metamethods.Less)
                ?? throw OrderError(thread, left, right);
    }

    public static bool IsLessOrEqual(LuaThread thread, LuaValue left, LuaValue right)
    {
        if (left.IsNumber && right.IsNumber)
        {
            return left.Number <= right.Number;
        }

        return CompareStrings(thread, left, right) is { } order
            ? order <= 0
            : AskSharedHandler(thread, left, right, thread.State.Metamethods.LessOrEqual)
                ?? !AskSharedHandler(thread, right, left, thread.State.Metamethods.Less)
                ?? throw OrderError(thread, left, right);
    }

    /// <summary>The left operand's metamethod, or failing that the right one's.</summary>
    public static LuaValue EitherHandler(LuaThread thread, LuaValue left, LuaValue right, LuaString name) =>
        thread.State.Metamethod(left, name) is { IsNil: false } handler
            ? handler
            : thread.State.Metamethod(right, name);

    private static LuaException IndexError(LuaThread thread, LuaValue target, int hops) =>
        TypeError(thread, "index", target, hops == 0 ? 0 : Unnamed);

    private static LuaException OrderError(LuaThread thread, LuaValue left, LuaValue right) =>
        thread.Error(left.TypeName == right.TypeName
            ? $"attempt to compare two {left.TypeName} values"
            : $"attempt to compare {left.TypeName} with {right.TypeName}");

    private static int? CompareStrings(LuaThread thread, LuaValue left, LuaValue right)
    {
        if (left.AsString is not { } x || right.AsString is not { } y)
        {
            return null;
        }

        thread.Budget.SpendBytes(x.Length);
        return x.Span.SequenceCompareTo(y.Span);
    }

    /// <summary>A comparison applies only when both sides have the same type and the same handler.</summary>
    private static bool? AskSharedHandler(LuaThread thread, LuaValue left, LuaValue right, LuaString name)
    {
        LuaValue handler = thread.State.Metamethod(left, name);
        return left.Kind == right.Kind && !handler.IsNil && handler.Equals(thread.State.Metamethod(right, name))
            ? thread.Invoke(handler, left, right).IsTruthy
            : null;
    }
}
