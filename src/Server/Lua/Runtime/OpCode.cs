namespace RespLru.Lua.Runtime;

/// <summary>
/// What an <see cref="Instruction"/> does. Each kind of operand has its own operation, so the interpreter never has to
/// ask where a value is. Unless a summary says otherwise, A, B and C are registers, and the result goes to A.
/// </summary>
internal enum OpCode : byte
{
    /// <summary>The instruction's constant.</summary>
    Load,

    /// <summary>The value of B.</summary>
    Copy,

    /// <summary>Replaces the value of A by a new <see cref="Cell"/> that holds it.</summary>
    NewCell,

    /// <summary>The value in the cell that B holds.</summary>
    ReadCell,

    /// <summary>Stores A in the cell that B holds.</summary>
    WriteCell,

    /// <summary>The value in the running closure's cell number B.</summary>
    ReadCaptured,

    /// <summary>Stores A in the running closure's cell number B.</summary>
    WriteCaptured,

    // The next five take a name as their constant. Their argument remembers where in a table it was last found.

    /// <summary>The global variable of that name.</summary>
    ReadGlobal,

    /// <summary>Stores A in the global variable.</summary>
    WriteGlobal,

    /// <summary><c>B.name</c></summary>
    ReadField,

    /// <summary><c>B.name = A</c></summary>
    WriteField,

    /// <summary>Starts the call <c>B:name(...)</c>: the function goes to A, and B to the register after it.</summary>
    ReadMethod,

    /// <summary><c>B[C]</c></summary>
    ReadItem,

    /// <summary><c>B[constant]</c>, for a number.</summary>
    ReadItemAt,

    /// <summary><c>B[C] = A</c></summary>
    WriteItem,

    /// <summary>An empty table, with room for as many list items as the argument says, and for C fields.</summary>
    NewTable,

    /// <summary>Stores the values after A in its list. The argument counts the items that are there already.</summary>
    FillList,

    // B with C. MetamethodNames lists its names in this order.
    Add,
    Subtract,
    Multiply,
    Divide,
    Modulo,
    Power,

    // Of B alone.
    Negate,
    Not,
    Length,

    // B with a constant number, in the order of the group that starts with Add. A sum or a product may also have had
    // the number on its left. Only a metamethod can tell, and C is then 1.
    AddNumber,
    SubtractNumber,
    MultiplyNumber,
    DivideNumber,
    ModuloNumber,

    /// <summary>Joins C registers, starting with B.</summary>
    Concat,

    /// <summary>Goes forward to the instruction that the argument numbers, as every jump does.</summary>
    Jump,

    // Each tests A, and jumps if the outcome is Instruction.JumpsOn. Some compare A with B, and some with a constant.
    BranchOnTruth,
    BranchOnEqual,
    BranchOnEqualConstant,
    BranchOnLess,
    BranchOnAtMost,
    BranchOnLessThanNumber,
    BranchOnAtMostNumber,
    BranchOnGreaterThanNumber,
    BranchOnAtLeastNumber,

    /// <summary>
    /// Enters a numeric <c>for</c>, or jumps past it if it has no turn to run. A is the loop's variable, and B its
    /// limit. The step is the constant if that is a number, and C otherwise.
    /// </summary>
    StartCount,

    /// <summary>
    /// Starts a turn of a generic <c>for</c>, whose iterator, state and last key are the three registers from A on.
    /// See <see cref="Traversal"/>.
    /// </summary>
    Traverse,

    // Only the next five jump backward, so they are where a loop spends its Budget.
    Repeat,

    /// <summary>Adds the constant to A, and jumps unless that is above B.</summary>
    CountUp,

    /// <summary>Adds the constant to A, and jumps unless that is below B.</summary>
    CountDown,

    /// <summary>Adds C to A, and jumps unless that has passed B in the direction of C's sign.</summary>
    CountBy,

    /// <summary>Unless B is nil, copies it to A and jumps.</summary>
    RepeatUnlessNil,

    /// <summary>Calls A with the values after it. As many results as the argument says take their place.</summary>
    Call,

    /// <summary>A call that replaces the running one.</summary>
    TailCall,

    /// <summary>Returns A alone.</summary>
    ReturnOne,

    /// <summary>Returns the values from A on.</summary>
    Return,

    /// <summary>A closure of the nested function that the argument numbers.</summary>
    NewClosure,

    /// <summary>Copies values of <c>...</c> to the registers from A on.</summary>
    ReadVarargs,

    /// <summary>The values of <c>...</c> as a table, with their number in the field <c>n</c>.</summary>
    PackVarargs,
}
