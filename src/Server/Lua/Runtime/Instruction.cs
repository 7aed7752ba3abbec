namespace RespLru.Lua.Runtime;

/// <summary>
/// One step of a compiled function, in 24 bytes. Every operand is a field that can be read as it stands: nothing is
/// packed into bits, and a constant is in the instruction itself. <see cref="OpCode"/> says what each field means.
/// </summary>
internal struct Instruction(OpCode code, int a, int b = 0, int c = 0)
{
    /// <summary>In place of a count: as many values as there are, up to the top of the stack.</summary>
    public const int All = -1;

    /// <summary>What <see cref="All"/> becomes in <see cref="B"/>. No function has so many registers.</summary>
    public const byte AllInB = byte.MaxValue;

    public readonly OpCode Code = code;
    public byte A = (byte)a;
    public readonly byte B = (byte)b;
    public readonly byte C = (byte)c;

    /// <summary>An operand that may not fit in a byte, such as the target of a jump.</summary>
    public int Argument;

    public LuaValue Constant;

    /// <summary>For an instruction that takes a run of values, B is their number, or <see cref="All"/>.</summary>
    public readonly int ValueCount => B == AllInB ? All : B;

    /// <summary>For a branch, C is 1 if it jumps when its test holds, and 0 if it jumps when its test fails.</summary>
    public readonly bool JumpsOn => C != 0;
}
