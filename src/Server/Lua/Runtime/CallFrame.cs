namespace RespLru.Lua.Runtime;

/// <summary>One call in progress. Frames form a list that is kept and reused, so a call allocates nothing.</summary>
internal sealed class CallFrame(CallFrame? caller)
{
    public CallFrame? Caller { get; } = caller;

    public CallFrame? Callee { get; set; }

    /// <summary>0 for the frame under a thread's first call, which runs nothing.</summary>
    public int Depth { get; } = caller is null ? 0 : caller.Depth + 1;

    /// <summary>Null while a library function runs.</summary>
    public Closure? Closure { get; set; }

    /// <summary>The stack slot of the function that was called. Its results go there.</summary>
    public int FunctionSlot { get; set; }

    /// <summary>The stack slot of register 0. Extra arguments, for <c>...</c>, lie just below.</summary>
    public int Base { get; set; }

    public int VarargCount { get; set; }

    public int WantedResults { get; set; }

    public int NextInstruction { get; set; }

    /// <summary>How many calls this one has replaced. Each still counts as a level for <c>error</c>.</summary>
    public int TailCalls { get; set; }

    public int Line => Closure!.Prototype.Lines[Current];

    public OpCode? CurrentCode => Closure?.Prototype.Code[Current].Code;

    /// <summary>"chunk:line: " in a Lua function, and nothing in a library function.</summary>
    public string Position => Closure?.Prototype.Chunk.InRuntimeError(Line) ?? "";

    private int Current => Math.Max(NextInstruction - 1, 0);

    public VariableName? OperandName(int operand) =>
        Closure?.Prototype.OperandNames[Current] is { } names && (uint)operand < (uint)names.Length
            ? names[operand]
            : null;

    /// <summary>Finds the call so many levels up. The frame is null if a tail call has replaced it.</summary>
    public bool TryGetLevel(long level, out CallFrame? frame)
    {
        frame = this;
        while (level > 0 && frame.Caller is not null)
        {
            level -= 1L + frame.TailCalls;
            frame = frame.Caller;
        }

        frame = level < 0 ? null : frame;
        return frame?.Depth != 0;
    }
}
