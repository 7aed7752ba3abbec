using System.Runtime.CompilerServices;

namespace RespLru.Lua.Runtime;

internal enum CoroutineStatus
{
    Suspended,
    Running,
    Normal,
    Dead,
}

/// <summary>
/// A stack of values and of calls: the main thread, or a coroutine. A call lays the function and then its arguments
/// on the stack, and its results replace them. Calls from Lua to Lua use no native stack, so deep recursion ends in
/// an error, and a coroutine is suspended simply by leaving the interpreter.
/// </summary>
internal sealed class LuaThread(LuaState state, LuaTable environment) : LuaObject
{
    /// <summary>What a library function returns, in place of a count, to suspend its coroutine.</summary>
    public const int Yielded = -1;

    private const int MaxCallDepth = 20_000;
    private const int InitialSlots = 32;
    private const int MaxKeptSlots = 1024;

    private LuaValue[] _stack = new LuaValue[InitialSlots];
    private int _usedSlots;

    public LuaState State { get; } = state;

    public Budget Budget { get; } = state.Budget;

    /// <summary>The globals of functions that this thread loads.</summary>
    public LuaTable Environment { get; set; } = environment;

    /// <summary>Moves when it grows, so a span is good only until the next call or push.</summary>
    public Span<LuaValue> Stack => new(_stack);

    /// <summary>The first free slot. Within a Lua function it is set only around calls.</summary>
    public int Top { get; set; }

    /// <summary>The running call. The interpreter brings it up to date whenever it leaves its inner loop.</summary>
    public CallFrame Frame { get; set; } = new(null);

    public CoroutineStatus Status { get; set; }

    /// <summary>How many C# methods are waiting for a call on this thread. It cannot yield past them.</summary>
    public int NativeCalls { get; private set; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Push(LuaValue value)
    {
        EnsureSlots(Top + 1);
        value.CopyTo(ref _stack[Top++]);
    }

    public void Push(ReadOnlySpan<LuaValue> values)
    {
        EnsureSlots(Top + values.Length);
        values.CopyTo(Stack[Top..]);
        Top += values.Length;
    }

    /// <summary>Puts a value in a slot, and moves those from there on up by one.</summary>
    public void Insert(int slot, LuaValue value)
    {
        Push(LuaValue.Nil);
        Stack[slot..(Top - 1)].CopyTo(Stack[(slot + 1)..]);
        _stack[slot] = value;
    }

    public bool HasSlots(int count) => count <= _usedSlots;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void EnsureSlots(int count)
    {
        if (!HasSlots(count))
        {
            Extend(count);
        }
    }

    /// <summary>An error at the line that is running, if it is in a Lua function.</summary>
    public LuaException Error(string message) => new(Frame.Position + message);

    /// <summary>Calls a function from C#, and returns its first result.</summary>
    public LuaValue Invoke(LuaValue function, params ReadOnlySpan<LuaValue> arguments)
    {
        int slot = Top;
        Push(function);
        Push(arguments);
        Call(slot, 1);
        Top = slot;
        return _stack[slot];
    }

    /// <summary>Calls the function in a slot, with the arguments above it, and waits for its results.</summary>
    public void Call(int slot, int wantedResults)
    {
        if (!State.CanNestDeeper)
        {
            throw Error("C stack overflow");
        }

        State.NativeDepth++;
        NativeCalls++;
        CallFrame caller = Frame;
        BeginCall(slot, wantedResults);
        if (Frame != caller)
        {
            Interpreter.Run(this, caller.Depth);
        }

        NativeCalls--;
        State.NativeDepth--;
    }

    /// <summary>As <see cref="Call"/>, but an error is returned, with the stack cut back to the slot.</summary>
    public bool TryCall(int slot, int wantedResults, out LuaValue error)
    {
        (CallFrame frame, int nativeCalls, int nativeDepth) = (Frame, NativeCalls, State.NativeDepth);
        try
        {
            Call(slot, wantedResults);
            error = default;
            return true;
        }
        catch (LuaException exception)
        {
            (Frame, NativeCalls, State.NativeDepth, Top) = (frame, nativeCalls, nativeDepth, slot);
            error = exception.Value;
            return false;
        }
    }

    /// <summary>
    /// Runs a library function to its end, or gives a Lua function a frame for the interpreter to run.
    /// Returns false if the thread has yielded.
    /// </summary>
    public bool BeginCall(int slot, int wantedResults)
    {
        Budget.Spend();
        if (!_stack[slot].IsFunction)
        {
            InsertCallHandler(slot);
        }

        CallFrame frame = Frame.Callee ?? AddFrame();
        if (_stack[slot].Reference is Closure closure)
        {
            frame.Begin(slot, wantedResults, closure);
            Enter(frame, closure);
            return true;
        }

        frame.Begin(slot, wantedResults, null);
        Frame = frame;
        int count = ((NativeFunction)_stack[slot].Reference!).Body(new Call(this, slot + 1, Top - slot - 1));
        if (count == Yielded)
        {
            return false;
        }

        EndCall(Top - count, count);
        return true;
    }

    /// <summary>As <see cref="BeginCall"/>, but a Lua function takes over the running frame.</summary>
    public bool BeginTailCall(int slot)
    {
        if (!_stack[slot].IsFunction)
        {
            InsertCallHandler(slot);
        }

        if (_stack[slot].Reference is not Closure closure)
        {
            return BeginCall(slot, Instruction.All);
        }

        Budget.Spend();
        CallFrame frame = Frame;
        Stack[slot..Top].CopyTo(Stack[frame.FunctionSlot..]);
        Top -= slot - frame.FunctionSlot;
        frame.TailCalls = Math.Min(frame.TailCalls, int.MaxValue - 1) + 1;
        Enter(frame, closure);
        return true;
    }

    /// <summary>Ends the running call with the results that start at a slot.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void EndCall(int first, int count)
    {
        CallFrame frame = Frame;
        int wanted = frame.WantedResults == Instruction.All ? count : frame.WantedResults;
        int target = frame.FunctionSlot;
        Span<LuaValue> stack = Stack;
        for (int i = 0; i < wanted; i++)
        {
            (i < count ? stack[first + i] : default).CopyTo(ref stack[target + i]);
        }

        Top = target + wanted;
        Frame = frame.Caller!;
    }

    /// <summary>Drops whatever a script left behind, however it ended.</summary>
    public void Reset()
    {
        while (Frame.Caller is { } caller)
        {
            Frame = caller;
        }

        for (CallFrame? frame = Frame.Callee; frame is not null; frame = frame.Callee)
        {
            frame.Closure = null;
        }

        if (_stack.Length > MaxKeptSlots)
        {
            _stack = new LuaValue[InitialSlots];
            Frame.Callee = null;
        }
        else
        {
            Stack[.._usedSlots].Clear();
        }

        Top = _usedSlots = NativeCalls = 0;
    }

    public override long Measure(MemoryCensus census)
    {
        int registersEnd = Frame.Closure is { } closure ? Frame.Base + closure.Prototype.RegisterCount : 0;
        int liveSlots = Math.Max(Top, registersEnd);
        census.Visit(Stack[..liveSlots]);
        census.Visit(Environment);

        // What finished calls left behind is not counted, so it must not be kept alive either.
        Stack[liveSlots.._usedSlots].Clear();
        Frame.Callee = null;
        return 160 + ((long)LuaValue.Bytes * _stack.Length) + (72L * Frame.Depth);
    }

    private void Enter(CallFrame frame, Closure closure)
    {
        Prototype prototype = closure.Prototype;
        int first = frame.FunctionSlot + 1;
        int passed = Math.Min(Top - first, prototype.ParameterCount);
        int start = prototype.IsVararg ? Top : first;
        EnsureSlots(start + prototype.RegisterCount);
        if (prototype.IsVararg)
        {
            frame.VarargCount = Top - first - passed;
            Stack.Slice(first, passed).CopyTo(Stack[start..]);
        }

        for (int missing = passed; missing < prototype.ParameterCount; missing++)
        {
            _stack[start + missing] = default;
        }

        frame.Closure = closure;
        frame.Base = start;
        frame.NextInstruction = 0;
        Frame = frame;
    }

    private CallFrame AddFrame() =>
        Frame.Callee = Frame.Depth < MaxCallDepth ? new CallFrame(Frame) : throw Error("stack overflow");

    private void InsertCallHandler(int slot)
    {
        LuaValue handler = State.Metamethod(_stack[slot], State.Metamethods.Call);
        if (handler.Kind != LuaKind.Function)
        {
            bool isNamed = Frame.CalledName is { } name && name != VariableName.Iterator;
            throw Operators.TypeError(this, "call", _stack[slot], isNamed ? 0 : Operators.Unnamed);
        }

        Insert(slot, handler);
    }

    private void Extend(int count)
    {
        if (count > _stack.Length)
        {
            long size = Math.Max(count, 2L * _stack.Length);
            Budget.Reserve(LuaValue.Bytes * size);
            Array.Resize(ref _stack, (int)size);
        }

        _usedSlots = count;
    }
}
