using System.Diagnostics;

namespace RespLru.Lua.Runtime;

/// <summary>The instructions, and cases of instructions, that may allocate much, call a metamethod or fail.</summary>
internal static class SlowInstructions
{
    public static void Execute(LuaThread thread, CallFrame frame, in Instruction op)
    {
        Closure closure = frame.Closure!;
        int slot = frame.Base + op.A;
        if (op.Code == OpCode.SetList)
        {
            int count = op.B == Instruction.All ? thread.Top - slot - 1 : op.B;
            thread.Budget.Reserve(LuaTable.BytesFor(count, 0));
            thread.Stack[slot].AsTable!.SetList(op.C, thread.Stack.Slice(slot + 1, count));
            return;
        }

        // A metamethod's call goes above the registers.
        thread.Top = frame.Base + closure.Prototype.RegisterCount;
        switch (op.Code)
        {
            case OpCode.LoadNil:
                thread.Stack.Slice(slot, op.B).Clear();
                break;
            case OpCode.NewCell:
                thread.Stack[slot] = LuaValue.Holding(new Cell(thread.Stack[slot]));
                break;
            case OpCode.SetGlobal:
                Operators.SetIndex(thread, closure.Environment, Operand(thread, op.B), Operand(thread, op.C));
                break;
            case OpCode.SetIndex:
                Operators.SetIndex(thread, thread.Stack[slot], Operand(thread, op.B), Operand(thread, op.C));
                break;
            case OpCode.GetMethod:
                LuaValue self = Operand(thread, op.B);
                LuaValue method = Operators.GetIndex(thread, self, Operand(thread, op.C));
                (thread.Stack[slot], thread.Stack[slot + 1]) = (method, self);
                break;
            case OpCode.JumpIfEqual or OpCode.JumpIfLess or OpCode.JumpIfLessOrEqual:
                bool outcome = Compare(thread, op.Code, Operand(thread, op.B), Operand(thread, op.C));
                frame.NextInstruction = Interpreter.Branch(op, outcome, frame.NextInstruction);
                break;
            case OpCode.ForPrepare:
                PrepareLoop(thread, thread.Stack.Slice(slot, 3));
                frame.NextInstruction = op.Target;
                break;
            case OpCode.Vararg:
                CopyVarargs(thread, slot, op.C == Instruction.All ? frame.VarargCount : op.C);
                break;
            default:
                // Evaluated before the stack is indexed, since a metamethod may move it.
                LuaValue result = Evaluate(thread, closure, op);
                thread.Stack[slot] = result;
                break;
        }
    }

    private static LuaValue Evaluate(LuaThread thread, Closure closure, in Instruction op) => op.Code switch
    {
        OpCode.GetGlobal => Operators.GetIndex(thread, closure.Environment, Operand(thread, op.C)),
        OpCode.GetIndex => Operators.GetIndex(thread, Operand(thread, op.B), Operand(thread, op.C)),
        OpCode.NewTable => NewTable(thread, op.B, op.C),
        OpCode.Negate => Operators.Arithmetic(thread, op.Code, Operand(thread, op.B), Operand(thread, op.B)),
        >= OpCode.Add and <= OpCode.Power =>
            Operators.Arithmetic(thread, op.Code, Operand(thread, op.B), Operand(thread, op.C)),
        OpCode.Length => Operators.Length(thread, Operand(thread, op.B)),
        OpCode.Concat => Operators.Concat(thread, thread.Frame.Base + op.B, op.C),
        OpCode.Closure => Instantiate(thread, closure, closure.Prototype.Children[op.B]),
        OpCode.VarargTable => VarargTable(thread),
        _ => throw new UnreachableException(),
    };

    private static LuaValue Operand(LuaThread thread, int operand) =>
        Interpreter.Operand(operand, thread.Stack[thread.Frame.Base..], thread.Frame.Closure!.Prototype.Constants);

    private static bool Compare(LuaThread thread, OpCode code, LuaValue left, LuaValue right) => code switch
    {
        OpCode.JumpIfEqual => Operators.AreEqual(thread, left, right),
        OpCode.JumpIfLess => Operators.IsLess(thread, left, right),
        _ => Operators.IsLessOrEqual(thread, left, right),
    };

    private static LuaTable NewTable(LuaThread thread, int items, int fields)
    {
        thread.Budget.Reserve(LuaTable.BytesFor(items, fields));
        return new LuaTable(items, fields);
    }

    private static void PrepareLoop(LuaThread thread, Span<LuaValue> control)
    {
        double start = LoopNumber(thread, control[0], "initial value");
        control[1] = LoopNumber(thread, control[1], "limit");
        control[2] = LoopNumber(thread, control[2], "step");
        control[0] = start - control[2].Number;
    }

    private static double LoopNumber(LuaThread thread, LuaValue value, string role) =>
        value.TryGetNumber(out double number) ? number : throw thread.Error($"'for' {role} must be a number");

    private static Closure Instantiate(LuaThread thread, Closure parent, Prototype prototype)
    {
        Cell[] upvalues = prototype.Captures.Length == 0 ? [] : new Cell[prototype.Captures.Length];
        for (int i = 0; i < upvalues.Length; i++)
        {
            (bool isRegister, int index) = prototype.Captures[i];
            upvalues[i] = isRegister ? (Cell)Operand(thread, index).Reference! : parent.Upvalues[index];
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

    private static LuaTable VarargTable(LuaThread thread)
    {
        LuaTable table = NewTable(thread, thread.Frame.VarargCount, 1);
        table.SetList(0, Varargs(thread));
        table.Define("n", thread.Frame.VarargCount);
        return table;
    }
}
