namespace RespLru.Lua.Runtime;

/// <summary>
/// The virtual machine's operations. <c>R[x]</c> is a register of the running call. A bare B or C is an operand:
/// a register if it is not negative, and otherwise the constant at its complement.
/// </summary>
internal enum OpCode : byte
{
    Move,               // R[A] = B
    LoadNil,            // R[A] and the following, #B in all, = nil
    NewCell,            // R[A] = a cell that holds R[A]
    GetCell,            // R[A] = the content of cell R[B]
    SetCell,            // the content of cell R[A] = B
    GetUpvalue,         // R[A] = upvalue #B
    SetUpvalue,         // upvalue #A = B
    GetGlobal,          // R[A] = environment[C]
    SetGlobal,          // environment[B] = C
    GetIndex,           // R[A] = B[C]
    SetIndex,           // R[A][B] = C
    GetMethod,          // R[A], R[A+1] = B[C], B
    NewTable,           // R[A] = a table with room for #B list items and #C fields
    SetList,            // R[A][#C+1], ... = the #B registers after R[A]
    Add,                // R[A] = B + C, and so on
    Subtract,
    Multiply,
    Divide,
    Modulo,
    Power,
    Negate,             // R[A] = -B
    Not,
    Length,
    Concat,             // R[A] = R[B] .. and the following, #C in all
    Jump,               // forward, to Target
    Loop,               // back, to Target
    JumpIfTruthy,       // to Target if B's truth is #A
    JumpIfEqual,        // to Target if (B == C) is #A, and so on
    JumpIfLess,
    JumpIfLessOrEqual,
    ForPrepare,         // checks R[A..A+2], steps R[A] back once, and jumps to the ForLoop at Target
    ForLoop,            // R[A] += R[A+2]; unless past R[A+1], R[A+3] = R[A] and back to Target
    IteratorCall,       // #C results from R[A+3] on = R[A](R[A+1], R[A+2])
    IteratorLoop,       // unless R[A+3] is nil, R[A+2] = R[A+3] and back to Target
    Call,               // #C results from R[A] on = R[A](the #B registers after it)
    TailCall,           // the same, in place of the running call
    Return,             // returns #B registers from R[A] on
    Closure,            // R[A] = a closure of nested function #B
    Vararg,             // #C registers from R[A] on = ...
    VarargTable,        // R[A] = {n = select('#', ...), ...}
}

internal readonly record struct Instruction(OpCode Code, short A, int B, int C, int Target)
{
    /// <summary>In place of a count: as many values as there are, up to the top of the stack.</summary>
    public const int All = -1;
}
