using System.Runtime.CompilerServices;

namespace RespLru.Lua.Runtime;

/// <summary>
/// A library function's view of its call. Arguments are numbered from 1, as in error messages, and each reader
/// raises Lua's error for a wrong one.
/// </summary>
internal readonly struct Call(LuaThread thread, int first, int count)
{
    /// <summary>The most values that a library function may hold at once, its arguments included.</summary>
    public const int MaxValues = 8000;

    public LuaThread Thread => thread;

    public Budget Budget => thread.Budget;

    public int Count => count;

    public Span<LuaValue> Arguments => thread.Stack.Slice(first, count);

    /// <summary>The stack slot of the first argument.</summary>
    public int FirstSlot => first;

    /// <summary>An argument, or nil if it was left out.</summary>
    public LuaValue this[int position]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => position <= count ? thread.Stack[first + position - 1] : default;
    }

    public LuaValue Any(int position) =>
        position <= count ? this[position] : throw BadArgument(position, "value expected");

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Number(int position) =>
        this[position] is { IsNumber: true } value ? value.Number : CoercedNumber(position);

    public bool TryGetNumber(int position, out double number)
    {
        LuaValue value = this[position];
        number = value.Number;
        if (value.IsNumber)
        {
            return true;
        }

        Budget.SpendBytes(value.AsString?.Length ?? 0);
        return value.TryGetNumber(out number);
    }

    public long Integer(int position) => Truncation.ToSigned(Number(position));

    public long Integer(int position, long fallback) => this[position].IsNil ? fallback : Integer(position);

    public LuaString String(int position)
    {
        LuaString text = this[position].ToText() ?? throw WrongType(position, "string");
        Budget.SpendBytes(text.Length);
        return text;
    }

    public LuaTable Table(int position) => this[position].AsTable ?? throw WrongType(position, "table");

    public LuaValue Function(int position) =>
        this[position].Kind == LuaKind.Function ? this[position] : throw WrongType(position, "function");

    /// <summary>An argument that must be one of some words.</summary>
    public string Option(int position, params ReadOnlySpan<string> words)
    {
        string word = String(position).ToString();
        return words.Contains(word) ? word : throw BadArgument(position, $"invalid option '{word}'");
    }

    /// <summary>Whether so many more values can be pushed.</summary>
    public bool HasRoomFor(long values) => values <= MaxValues - (thread.Top - first);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Return(LuaValue value)
    {
        thread.Push(value);
        return 1;
    }

    public int Return(params ReadOnlySpan<LuaValue> values)
    {
        thread.Push(values);
        return values.Length;
    }

    /// <summary>A string made of bytes that count against the script's memory.</summary>
    public LuaString NewString(ReadOnlySpan<byte> bytes)
    {
        Budget.Reserve(bytes.Length);
        return new LuaString(bytes);
    }

    /// <summary>An error at the caller's line.</summary>
    public LuaException Error(string message) => new(thread.Frame.Caller!.Position + message);

    public LuaException WrongType(int position, string expected) =>
        BadArgument(position, $"{expected} expected, got {(position <= count ? this[position].TypeName : "no value")}");

    public LuaException BadArgument(int position, string problem)
    {
        VariableName? name = thread.Frame.Caller!.CalledName;
        return name?.Kind == "method" && --position == 0
            ? Error($"calling '{name.Name}' on bad self ({problem})")
            : Error($"bad argument #{position} to '{name?.Name ?? "?"}' ({problem})");
    }

    private double CoercedNumber(int position) =>
        TryGetNumber(position, out double number) ? number : throw WrongType(position, "number");
}
