using System.Diagnostics;

namespace RespLru.Lua.Runtime;

/// <summary>The instructions, and cases of instructions, that may allocate, call out, move the stack or fail.</summary>
internal static class SlowInstructions
{
    /// <summary>Finishes an instruction that the interpreter has left. Returns false if the thread yields.</summary>
    public static bool Execute(LuaThread thread, CallFrame frame, ref Instruction op)
    {
        int slot = frame.Base + op.A;
        switch (op.Code)
        {
            case OpCode.Call:
                thread.Top = EndOfValues(thread, op, slot + 1);
                return thread.BeginCall(slot, op.Argument);
            case OpCode.TailCall:
                thread.Top = EndOfValues(thread, op, slot + 1);
                return thread.BeginTailCall(slot);
            case OpCode.ReturnOne:
                thread.EndCall(slot, 1);
                return true;
            case OpCode.Return:
                thread.EndCall(slot, EndOfValues(thread, op, slot) - slot);
                return true;
            case OpCode.FillList:
                int count = EndOfValues(thread, op, slot + 1) - slot - 1;
                thread.Budget.Reserve(LuaTable.BytesFor(count, 0));
                thread.Stack[slot].AsTable!.SetList(op.Argument, thread.Stack.Slice(slot + 1, count));
                return true;
            default:
                // A metamethod's call goes above the registers.
                thread.Top = frame.Base + frame.Closure!.Prototype.RegisterCount;
                ExecuteInFrame(thread, frame, ref op);
                return true;
        }
    }

    private static int EndOfValues(LuaThread thread, in Instruction op, int first) =>
        op.ValueCount == Instruction.All ? thread.Top : first + op.ValueCount;

    private static void ExecuteInFrame(LuaThread thread, CallFrame frame, ref Instruction op)
    {
        int slot = frame.Base + op.A;
        Span<LuaValue> registers = thread.Stack[frame.Base..];
        switch (op.Code)
        {
            case OpCode.WriteGlobal:
                Operators.SetIndex(thread, frame.Closure!.Environment, op.Constant, registers[op.A]);
                break;
            case OpCode.WriteField:
                Operators.SetIndex(thread, registers[op.B], op.Constant, registers[op.A]);
                break;
            case OpCode.WriteItem:
                Operators.SetIndex(thread, registers[op.B], registers[op.C], registers[op.A]);
                break;
            case OpCode.ReadMethod:
                LuaValue self = registers[op.B];
                LuaValue method = Operators.GetIndex(thread, self, op.Constant);
                (thread.Stack[slot], thread.Stack[slot + 1]) = (method, self);
                break;
            case >= OpCode.BranchOnEqual and <= OpCode.BranchOnAtLeastNumber:
                frame.NextInstruction = Interpreter.Branch(op, Test(thread, op, registers), frame.NextInstruction);
                break;
            case OpCode.StartCount:
                frame.NextInstruction = StartCount(thread, op, registers) ? frame.NextInstruction : op.Argument;
                break;
            case >= OpCode.Repeat and <= OpCode.RepeatUnlessNil:
                // The interpreter has decided to jump, but has run out of steps.
                thread.Budget.Spend();
                frame.NextInstruction = op.Argument;
                break;
            case OpCode.ReadVarargs:
                CopyVarargs(thread, slot, op.ValueCount == Instruction.All ? frame.VarargCount : op.ValueCount);
                break;
            default:
                // The stack is indexed afresh, since a metamethod may have moved it.
                Evaluate(thread, frame, op, registers).CopyTo(ref thread.Stack[slot]);
                break;
        }
    }

    private static LuaValue Evaluate(LuaThread thread, CallFrame frame, in Instruction op, Span<LuaValue> registers) =>
        op.Code switch
        {
            OpCode.NewCell => LuaValue.Holding(new Cell(registers[op.A])),
            OpCode.ReadGlobal => Operators.GetIndex(thread, frame.Closure!.Environment, op.Constant),
            OpCode.ReadField or OpCode.ReadItemAt => Operators.GetIndex(thread, registers[op.B], op.Constant),
            OpCode.ReadItem => Operators.GetIndex(thread, registers[op.B], registers[op.C]),
            OpCode.NewTable => NewTable(thread, op.Argument, op.C),
            >= OpCode.Add and <= OpCode.Power =>
                Operators.Arithmetic(thread, op.Code, registers[op.B], registers[op.C]),
            OpCode.Negate => Operators.Arithmetic(thread, op.Code, registers[op.B], registers[op.B]),
            OpCode.Length => Operators.Length(thread, registers[op.B]),
            >= OpCode.AddNumber and <= OpCode.ModuloNumber => ArithmeticWithNumber(thread, op, registers[op.B]),
            OpCode.Concat => Concatenation.Of(thread, frame.Base + op.B, op.C),
            OpCode.NewClosure => NewClosure(frame.Closure!, op.Argument, registers),
            OpCode.PackVarargs => PackVarargs(thread),
            _ => throw new UnreachableException(),
        };

    private static LuaValue ArithmeticWithNumber(LuaThread thread, in Instruction op, LuaValue operand)
    {
        OpCode operation = OpCode.Add + (op.Code - OpCode.AddNumber);
        return op.C == 0
            ? Operators.Arithmetic(thread, operation, operand, op.Constant)
            : Operators.Arithmetic(thread, operation, op.Constant, operand);
    }

    private static bool Test(LuaThread thread, in Instruction op, Span<LuaValue> registers) => op.Code switch
    {
        OpCode.BranchOnEqual => Operators.AreEqual(thread, registers[op.A], registers[op.B]),
        OpCode.BranchOnEqualConstant => Operators.AreEqual(thread, registers[op.A], op.Constant),
        OpCode.BranchOnLess => Operators.IsLess(thread, registers[op.A], registers[op.B]),
        OpCode.BranchOnAtMost => Operators.IsLessOrEqual(thread, registers[op.A], registers[op.B]),
        OpCode.BranchOnLessThanNumber => Operators.IsLess(thread, registers[op.A], op.Constant),
        OpCode.BranchOnAtMostNumber => Operators.IsLessOrEqual(thread, registers[op.A], op.Constant),
        OpCode.BranchOnGreaterThanNumber => Operators.IsLess(thread, op.Constant, registers[op.A]),
        OpCode.BranchOnAtLeastNumber => Operators.IsLessOrEqual(thread, op.Constant, registers[op.A]),
        _ => throw new UnreachableException(),
    };

    private static LuaTable NewTable(LuaThread thread, int items, int fields)
    {
        thread.Budget.Reserve(LuaTable.BytesFor(items, fields));
        return new LuaTable(items, fields);
    }

    /// <summary>Makes numbers of a loop's start, limit and step, and returns whether it has a first turn.</summary>
    private static bool StartCount(LuaThread thread, in Instruction op, Span<LuaValue> registers)
    {
        double start = MakeNumber(thread, ref registers[op.A], "initial value");
        double limit = MakeNumber(thread, ref registers[op.B], "limit");
        double step = op.Constant.IsNumber ? op.Constant.Number : MakeNumber(thread, ref registers[op.C], "step");

        // Scripts can see this rounding in Redis, where `for i = 0.1, 1` starts at 0.09999999999999998.
        double first = start - step + step;
        registers[op.A] = first;
        return Interpreter.IsWithinLimit(first, limit, step);
    }

    private static double MakeNumber(LuaThread thread, ref LuaValue value, string role)
    {
        value = value.TryGetNumber(out double number) ? number : throw thread.Error($"'for' {role} must be a number");
        return number;
    }

    private static Closure NewClosure(Closure parent, int child, Span<LuaValue> registers)
    {
        Prototype prototype = parent.Prototype.Children[child];
        Cell[] upvalues = prototype.Captures.Length == 0 ? [] : new Cell[prototype.Captures.Length];
        for (int i = 0; i < upvalues.Length; i++)
        {
            (bool isRegister, int index) = prototype.Captures[i];
            upvalues[i] = isRegister ? (Cell)registers[index].Reference! : parent.Upvalues[index];
        }

        return new Closure(prototype, upvalues, parent.Environment);
    }

    private static Span<LuaValue> Varargs(LuaThread thread) =>
        thread.Stack.Slice(thread.Frame.Base - thread.Frame.VarargCount, thread.Frame.VarargCount);

    private static void CopyVarargs(LuaThread thread, int slot, int wanted)
    {
        thread.Budget.Spend(wanted);
        thread.EnsureSlots(slot + wanted);
        int copied = Math.Min(wanted, thread.Frame.VarargCount);
        Varargs(thread)[..copied].CopyTo(thread.Stack[slot..]);
        thread.Stack.Slice(slot + copied, wanted - copied).Clear();
        thread.Top = slot + wanted;
    }

    private static LuaTable PackVarargs(LuaThread thread)
    {
        LuaTable table = NewTable(thread, thread.Frame.VarargCount, 1);
        table.SetList(0, Varargs(thread));
        table.Define("n", thread.Frame.VarargCount);
        return table;
    }
}
