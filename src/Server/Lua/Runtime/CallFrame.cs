using System.Runtime.CompilerServices;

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

    /// <summary>How the source names the function that this one is calling, if it is at a call.</summary>
    public VariableName? CalledName =>
        Closure?.Prototype.Code[Current].Code is OpCode.Call or OpCode.TailCall ? OperandName(0) : null;

    /// <summary>"chunk:line: " in a Lua function, and nothing in a library function.</summary>
    public string Position => Closure?.Prototype.Chunk.InRuntimeError(Line) ?? "";

    private int Current => Math.Max(NextInstruction - 1, 0);

    /// <summary>Reuses this frame for a call. A library function has no closure.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Begin(int functionSlot, int wantedResults, Closure? closure)
    {
        (FunctionSlot, WantedResults, TailCalls) = (functionSlot, wantedResults, 0);

        // A loop or a recursion calls the same function again, and the test is cheaper than the write barrier.
        if (Closure != closure)
        {
            Closure = closure;
        }
    }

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
