using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace RespLru.Lua.Runtime;

/// <summary>What a <see cref="LuaValue"/> holds. The two values that count as false come first.</summary>
internal enum LuaKind : byte
{
    Nil,
    False,
    True,
    String,
    Table,
    Function,
    Userdata,
    Thread,

    /// <summary>
    /// An object of the runtime's own on the stack, such as a <see cref="Cell"/>. Scripts never see one.
    /// </summary>
    Hidden,
    Number,
}

/// <summary>
/// Any Lua value, in two words. One word holds either a kind or a double. The double is stored XORed with a
/// signalling NaN, which arithmetic never produces, so the smallest words are free to be kinds and
/// <c>default</c> is nil. A type test is then one comparison that touches no object.
/// </summary>
internal readonly struct LuaValue : IEquatable<LuaValue>
{
    public const int Bytes = 16;

    private const ulong SignallingNaN = 0xFFF4_0000_0000_0000;

    private readonly ulong _word;

    private LuaValue(LuaKind kind, LuaObject? reference)
    {
        _word = (ulong)kind;
        Reference = reference;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private LuaValue(double number) => _word = Flip(Vector128.CreateScalarUnsafe(number).AsUInt64()).ToScalar();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private LuaValue(ulong word) => _word = word;

    public static LuaValue Nil => default;

    public LuaObject? Reference { get; }

    public LuaKind Kind => IsNumber ? LuaKind.Number : (LuaKind)_word;

    public bool IsNil => _word == (ulong)LuaKind.Nil;

    public bool IsTruthy => _word > (ulong)LuaKind.False;

    public bool IsNumber => _word >= (ulong)LuaKind.Number;

    public bool IsFunction => _word == (ulong)LuaKind.Function;

    /// <summary>Whether this is a string, or a number, which stands in for one wherever a string is wanted.</summary>
    public bool IsText => IsNumber || _word == (ulong)LuaKind.String;

    /// <summary>NaN for any value that is not a number.</summary>
    public double Number
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Flip(Vector128.CreateScalarUnsafe(_word)).AsDouble().ToScalar();
    }

    public LuaString? AsString => Reference as LuaString;

    public LuaTable? AsTable => Reference as LuaTable;

    public string TypeName => Kind switch
    {
        LuaKind.Nil => "nil",
        LuaKind.False or LuaKind.True => "boolean",
        LuaKind.Number => "number",
        LuaKind.String => "string",
        LuaKind.Table => "table",
        LuaKind.Function => "function",
        LuaKind.Thread => "thread",
        _ => "userdata",
    };

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static implicit operator LuaValue(double number) => new(number);

    public static implicit operator LuaValue(bool truth) => new(truth ? LuaKind.True : LuaKind.False, null);

    public static implicit operator LuaValue(LuaString text) => new(LuaKind.String, text);

    public static implicit operator LuaValue(string text) => new(LuaKind.String, new LuaString(text));

    public static implicit operator LuaValue(LuaTable table) => new(LuaKind.Table, table);

    public static implicit operator LuaValue(LuaFunction function) => new(LuaKind.Function, function);

    public static implicit operator LuaValue(Userdata userdata) => new(LuaKind.Userdata, userdata);

    public static implicit operator LuaValue(LuaThread thread) => new(LuaKind.Thread, thread);

    public static LuaValue Holding(LuaObject hidden) => new(LuaKind.Hidden, hidden);

    /// <summary>For doubles read from a script's bytes, where a crafted NaN could pose as a kind.</summary>
    public static LuaValue FromUntrusted(double number) =>
        double.IsNaN(number) ? Math.CopySign(double.NaN, number) : number;

    /// <summary>A number, or a string that spells one.</summary>
    public bool TryGetNumber(out double number)
    {
        number = Number;
        return IsNumber || (Reference is LuaString text && NumberParser.TryParse(text.UpToNul, out number));
    }

    /// <summary>A string, or a number as text; null for anything else.</summary>
    public LuaString? ToText() => IsNumber ? NumberFormatter.ToLuaString(Number) : AsString;

    /// <summary>
    /// An assignment for hot paths. Storing a reference calls the collector's write barrier, which this avoids for a
    /// value that has no object, and for an object that is there already.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void CopyTo(ref LuaValue target)
    {
        if (Reference is null)
        {
            target = new LuaValue(_word);
        }
        else if (Reference != target.Reference)
        {
            target = this;
        }
    }

    /// <summary>Lua's raw equality: no metamethods, and NaN differs from itself.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsSameAs(in LuaValue other) => IsNumber
        ? Number == other.Number
        : _word == other._word
            && (Reference == other.Reference || (Reference is LuaString text && text.SameAs(other.AsString!)));

    public bool Equals(LuaValue other) => IsSameAs(other);

    public override bool Equals(object? obj) => obj is LuaValue other && Equals(other);

    public override int GetHashCode() => Reference is LuaString text ? text.Hash
        : IsNumber ? NumberHash.Of(Number)
        : Reference?.GetHashCode() ?? (int)_word;

    /// <summary>
    /// Turns a double into its word, or back. As a vector it stays in a floating-point register. Moving it to an
    /// integer register and back would take longer than most arithmetic.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<ulong> Flip(Vector128<ulong> bits) => bits ^ Vector128.Create(SignallingNaN);
}
