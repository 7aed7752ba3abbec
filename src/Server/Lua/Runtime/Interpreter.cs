using System.Runtime.CompilerServices;

namespace RespLru.Lua.Runtime;

/// <summary>
/// The virtual machine's loop. It handles the common case of each instruction in place. Calls, and the cases that
/// <see cref="SlowInstructions"/> handles, may move the stack or change the frame, so it starts afresh after them.
/// </summary>
internal static class Interpreter
{
    /// <summary>Runs until the thread is back at a call depth, and returns true; or until it yields.</summary>
    public static bool Run(LuaThread thread, int depth)
    {
        while (thread.Frame.Depth > depth)
        {
            CallFrame frame = thread.Frame;
            ref readonly Instruction op = ref RunSimpleInstructions(thread, frame);
            int slot = frame.Base + op.A;
            switch (op.Code)
            {
                case OpCode.Return:
                    thread.EndCall(slot, op.B == Instruction.All ? thread.Top - slot : op.B);
                    break;
                case OpCode.Call or OpCode.TailCall:
                    thread.Top = op.B == Instruction.All ? thread.Top : slot + 1 + op.B;
                    if (!(op.Code == OpCode.Call ? thread.BeginCall(slot, op.C) : thread.BeginTailCall(slot)))
                    {
                        return false;
                    }

                    break;
                case OpCode.IteratorCall:
                    Span<LuaValue> loop = thread.Stack.Slice(slot, 6);
                    (loop[3], loop[4], loop[5]) = (loop[0], loop[1], loop[2]);
                    thread.Top = slot + 6;
                    if (!thread.BeginCall(slot + 3, op.C))
                    {
                        return false;
                    }

                    break;
                default:
                    SlowInstructions.Execute(thread, frame, op);
                    break;
            }
        }

        return true;
    }

    /// <summary>Runs up to the first instruction that it cannot do in place, and returns that one.</summary>
    private static ref readonly Instruction RunSimpleInstructions(LuaThread thread, CallFrame frame)
    {
        Closure closure = frame.Closure!;
        Instruction[] code = closure.Prototype.Code;
        LuaValue[] constants = closure.Prototype.Constants;
        Span<LuaValue> registers = thread.Stack[frame.Base..];
        int next = frame.NextInstruction;
        while (true)
        {
            ref readonly Instruction op = ref code[next];
            frame.NextInstruction = ++next;
            switch (op.Code)
            {
                case OpCode.Move:
                    registers[op.A] = Operand(op.B, registers, constants);
                    continue;
                case OpCode.GetCell:
                    registers[op.A] = ((Cell)registers[op.B].Reference!).Value;
                    continue;
                case OpCode.SetCell:
                    ((Cell)registers[op.A].Reference!).Value = Operand(op.B, registers, constants);
                    continue;
                case OpCode.GetUpvalue:
                    registers[op.A] = closure.Upvalues[op.B].Value;
                    continue;
                case OpCode.SetUpvalue:
                    closure.Upvalues[op.A].Value = Operand(op.B, registers, constants);
                    continue;
                case OpCode.GetGlobal:
                    LuaValue global = closure.Environment[constants[~op.C].AsString!];
                    if (global.IsNil)
                    {
                        break;
                    }

                    registers[op.A] = global;
                    continue;
                case OpCode.GetIndex when Operand(op.B, registers, constants).AsTable is { } table:
                    LuaValue found = table[Operand(op.C, registers, constants)];
                    if (found.IsNil && table.Metatable is not null)
                    {
                        break;
                    }

                    registers[op.A] = found;
                    continue;
                case OpCode.SetIndex when registers[op.A].AsTable is { Metatable: null, IsReadOnly: false } table:
                    ref readonly LuaValue key = ref Operand(op.B, registers, constants);
                    if (key.IsNumber ? double.IsNaN(key.Number) : key.IsNil)
                    {
                        break;
                    }

                    table[key] = Operand(op.C, registers, constants);
                    continue;
                case OpCode.Add when AreNumbers(op, registers, constants, out double left, out double right):
                    registers[op.A] = left + right;
                    continue;
                case OpCode.Subtract when AreNumbers(op, registers, constants, out double left, out double right):
                    registers[op.A] = left - right;
                    continue;
                case OpCode.Multiply when AreNumbers(op, registers, constants, out double left, out double right):
                    registers[op.A] = left * right;
                    continue;
                case OpCode.Divide when AreNumbers(op, registers, constants, out double left, out double right):
                    registers[op.A] = left / right;
                    continue;
                case OpCode.Modulo when AreNumbers(op, registers, constants, out double left, out double right):
                    registers[op.A] = Operators.Modulo(left, right);
                    continue;
                case OpCode.Not:
                    registers[op.A] = !Operand(op.B, registers, constants).IsTruthy;
                    continue;
                case OpCode.Length when Operand(op.B, registers, constants).AsTable is { } table:
                    registers[op.A] = table.Length;
                    continue;
                case OpCode.Jump:
                    next = op.Target;
                    continue;
                case OpCode.Loop:
                    thread.Budget.Spend(next - op.Target);
                    next = op.Target;
                    continue;
                case OpCode.JumpIfTruthy:
                    next = Branch(op, Operand(op.B, registers, constants).IsTruthy, next);
                    continue;
                case OpCode.JumpIfEqual when Operand(op.C, registers, constants) is { Reference: null } plain:
                    next = Branch(op, plain.Equals(Operand(op.B, registers, constants)), next);
                    continue;
                case OpCode.JumpIfLess when AreNumbers(op, registers, constants, out double left, out double right):
                    next = Branch(op, left < right, next);
                    continue;
                case OpCode.JumpIfLessOrEqual
                    when AreNumbers(op, registers, constants, out double left, out double right):
                    next = Branch(op, left <= right, next);
                    continue;
                case OpCode.ForLoop:
                    double step = registers[op.A + 2].Number;
                    double counter = registers[op.A].Number + step;
                    if (step > 0 ? counter <= registers[op.A + 1].Number : counter >= registers[op.A + 1].Number)
                    {
                        registers[op.A] = counter;
                        registers[op.A + 3] = counter;
                        goto case OpCode.Loop;
                    }

                    continue;
                case OpCode.IteratorLoop:
                    if (!registers[op.A + 3].IsNil)
                    {
                        registers[op.A + 2] = registers[op.A + 3];
                        goto case OpCode.Loop;
                    }

                    continue;
            }

            return ref op;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ref readonly LuaValue Operand(int operand, Span<LuaValue> registers, LuaValue[] constants) =>
        ref operand >= 0 ? ref registers[operand] : ref constants[~operand];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Branch(in Instruction op, bool outcome, int next) => outcome == (op.A != 0) ? op.Target : next;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool AreNumbers(
        in Instruction op, Span<LuaValue> registers, LuaValue[] constants, out double left, out double right)
    {
        ref readonly LuaValue first = ref Operand(op.B, registers, constants);
        ref readonly LuaValue second = ref Operand(op.C, registers, constants);
        left = first.Number;
        right = second.Number;
        return first.IsNumber && second.IsNumber;
    }
}
