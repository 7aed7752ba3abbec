using System.Runtime.CompilerServices;

namespace RespLru.Lua.Runtime;

/// <summary>
/// The virtual machine's loop. It handles the common case of each instruction, and leaves the rest to
/// <see cref="SlowInstructions"/>.
/// </summary>
/// <remarks>
/// <para>
/// The inner loop runs nothing that can raise an error, call a library function or move the stack. It can therefore
/// keep its position and the running frame in local variables, even across calls from Lua to Lua, and tell the thread
/// only when it leaves. A case that ends in <c>continue</c> is done; one that ends in <c>break</c> leaves.
/// </para>
/// <para>
/// Arithmetic tests no types. Any value that is not a number reads as NaN, so the loop computes first, and leaves if
/// the result is NaN. A true NaN leaves too, and is only slower.
/// </para>
/// </remarks>
internal static class Interpreter
{
    /// <summary>Longer strings are compared on the slow path, which spends <see cref="Budget"/> on them.</summary>
    private const int MaxQuicklyComparedBytes = 64;

    /// <summary>Runs until the thread is back at a call depth, and returns true; or until it yields.</summary>
    public static bool Run(LuaThread thread, int depth)
    {
        for (CallFrame frame = thread.Frame; frame.Depth > depth; frame = thread.Frame)
        {
            Instruction[] code = frame.Closure!.Prototype.Code;
            Span<LuaValue> registers = thread.Stack[frame.Base..];
            int next = frame.NextInstruction;
            while (true)
            {
                ref Instruction op = ref code[next++];
                double number;
                switch (op.Code)
                {
                    case OpCode.Load:
                        op.Constant.CopyTo(ref registers[op.A]);
                        continue;
                    case OpCode.Copy:
                        registers[op.B].CopyTo(ref registers[op.A]);
                        continue;
                    case OpCode.ReadCell:
                        ((Cell)registers[op.B].Reference!).Value.CopyTo(ref registers[op.A]);
                        continue;
                    case OpCode.WriteCell:
                        registers[op.A].CopyTo(ref ((Cell)registers[op.B].Reference!).Value);
                        continue;
                    case OpCode.ReadCaptured:
                        frame.Closure!.Upvalues[op.B].Value.CopyTo(ref registers[op.A]);
                        continue;
                    case OpCode.WriteCaptured:
                        registers[op.A].CopyTo(ref frame.Closure!.Upvalues[op.B].Value);
                        continue;

                    case OpCode.ReadGlobal
                        when frame.Closure!.Environment.TryReadField(ref op, ref registers[op.A]):
                        continue;
                    case OpCode.ReadField
                        when registers[op.B].AsTable is { } table && table.TryReadField(ref op, ref registers[op.A]):
                        continue;
                    case OpCode.WriteField
                        when registers[op.B].AsTable is { } table && table.TryWriteField(ref op, registers[op.A]):
                        continue;
                    case OpCode.ReadMethod when TryReadMethod(thread.State, ref op, registers):
                        continue;
                    case OpCode.ReadItem when registers[op.B].AsTable is { } table
                        && table.TryRead(registers[op.C], ref registers[op.A]):
                        continue;
                    case OpCode.ReadItemAt
                        when registers[op.B].AsTable is { } table && table.TryRead(op.Constant, ref registers[op.A]):
                        continue;
                    case OpCode.WriteItem
                        when registers[op.B].AsTable is { } table && table.TryWrite(registers[op.C], registers[op.A]):
                        continue;

                    case OpCode.Add when !double.IsNaN(number = registers[op.B].Number + registers[op.C].Number):
                        registers[op.A] = number;
                        continue;
                    case OpCode.Subtract when !double.IsNaN(number = registers[op.B].Number - registers[op.C].Number):
                        registers[op.A] = number;
                        continue;
                    case OpCode.Multiply when !double.IsNaN(number = registers[op.B].Number * registers[op.C].Number):
                        registers[op.A] = number;
                        continue;
                    case OpCode.Divide when !double.IsNaN(number = registers[op.B].Number / registers[op.C].Number):
                        registers[op.A] = number;
                        continue;
                    case OpCode.Modulo
                        when !double.IsNaN(number = Operators.Modulo(registers[op.B].Number, registers[op.C].Number)):
                        registers[op.A] = number;
                        continue;
                    case OpCode.AddNumber when !double.IsNaN(number = registers[op.B].Number + op.Constant.Number):
                        registers[op.A] = number;
                        continue;
                    case OpCode.SubtractNumber when !double.IsNaN(number = registers[op.B].Number - op.Constant.Number):
                        registers[op.A] = number;
                        continue;
                    case OpCode.MultiplyNumber when !double.IsNaN(number = registers[op.B].Number * op.Constant.Number):
                        registers[op.A] = number;
                        continue;
                    case OpCode.DivideNumber when !double.IsNaN(number = registers[op.B].Number / op.Constant.Number):
                        registers[op.A] = number;
                        continue;
                    case OpCode.ModuloNumber
                        when !double.IsNaN(number = Operators.Modulo(registers[op.B].Number, op.Constant.Number)):
                        registers[op.A] = number;
                        continue;
                    case OpCode.Negate when !double.IsNaN(number = -registers[op.B].Number):
                        registers[op.A] = number;
                        continue;
                    case OpCode.Not:
                        registers[op.A] = !registers[op.B].IsTruthy;
                        continue;
                    case OpCode.Length when registers[op.B].AsTable is { } table:
                        registers[op.A] = table.Length;
                        continue;
                    case OpCode.Length when registers[op.B].AsString is { } text:
                        registers[op.A] = text.Length;
                        continue;

                    case OpCode.Jump:
                        next = op.Argument;
                        continue;
                    case OpCode.BranchOnTruth:
                        next = Branch(op, registers[op.A].IsTruthy, next);
                        continue;
                    case OpCode.BranchOnEqual when IsQuickToCompare(registers[op.B]):
                        next = Branch(op, registers[op.A].IsSameAs(registers[op.B]), next);
                        continue;
                    case OpCode.BranchOnEqualConstant when IsQuickToCompare(op.Constant):
                        next = Branch(op, registers[op.A].IsSameAs(op.Constant), next);
                        continue;
                    case OpCode.BranchOnLess when registers[op.A].IsNumber && registers[op.B].IsNumber:
                        next = Branch(op, registers[op.A].Number < registers[op.B].Number, next);
                        continue;
                    case OpCode.BranchOnAtMost when registers[op.A].IsNumber && registers[op.B].IsNumber:
                        next = Branch(op, registers[op.A].Number <= registers[op.B].Number, next);
                        continue;
                    case OpCode.BranchOnLessThanNumber when !double.IsNaN(number = registers[op.A].Number):
                        next = Branch(op, number < op.Constant.Number, next);
                        continue;
                    case OpCode.BranchOnAtMostNumber when !double.IsNaN(number = registers[op.A].Number):
                        next = Branch(op, number <= op.Constant.Number, next);
                        continue;
                    case OpCode.BranchOnGreaterThanNumber when !double.IsNaN(number = registers[op.A].Number):
                        next = Branch(op, number > op.Constant.Number, next);
                        continue;
                    case OpCode.BranchOnAtLeastNumber when !double.IsNaN(number = registers[op.A].Number):
                        next = Branch(op, number >= op.Constant.Number, next);
                        continue;

                    case OpCode.CountUp:
                        registers[op.A] = number = registers[op.A].Number + op.Constant.Number;
                        if (number <= registers[op.B].Number)
                        {
                            goto case OpCode.Repeat;
                        }

                        continue;
                    case OpCode.CountDown:
                        registers[op.A] = number = registers[op.A].Number + op.Constant.Number;
                        if (number >= registers[op.B].Number)
                        {
                            goto case OpCode.Repeat;
                        }

                        continue;
                    case OpCode.CountBy:
                        registers[op.A] = number = registers[op.A].Number + registers[op.C].Number;
                        if (IsWithinLimit(number, registers[op.B].Number, step: registers[op.C].Number))
                        {
                            goto case OpCode.Repeat;
                        }

                        continue;
                    case OpCode.Traverse:
                        next += Traversal.TryStep(registers[op.A..], op.B, thread.Budget) ? 1 : 0;
                        continue;
                    case OpCode.RepeatUnlessNil:
                        if (registers[op.B].IsNil)
                        {
                            continue;
                        }

                        registers[op.B].CopyTo(ref registers[op.A]);
                        goto case OpCode.Repeat;
                    case OpCode.Repeat:
                        if (!thread.Budget.TrySpend(next - op.Argument))
                        {
                            break;
                        }

                        next = op.Argument;
                        continue;

                    case OpCode.Call when registers[op.A].Reference is Closure closure && frame.Callee is { } callee:
                        Prototype called = closure.Prototype;
                        int start = frame.Base + op.A + 1;
                        if (op.B < called.ParameterCount || op.B == Instruction.AllInB || called.IsVararg
                            || !thread.HasSlots(start + called.RegisterCount) || !thread.Budget.TrySpend(1))
                        {
                            break;
                        }

                        frame.NextInstruction = next;
                        frame = callee;
                        frame.Begin(start - 1, op.Argument, closure);
                        frame.Base = start;
                        code = called.Code;
                        registers = registers[(op.A + 1)..];
                        next = 0;
                        continue;
                    case OpCode.ReturnOne:
                        // A caller at the starting depth is not ours to go on with.
                        if (frame.WantedResults > 1 || frame.Depth - 1 == depth)
                        {
                            break;
                        }

                        registers[op.A].CopyTo(ref thread.Stack[frame.FunctionSlot]);
                        thread.Top = frame.FunctionSlot + 1;
                        goto BackToCaller;
                    case OpCode.Return when frame.WantedResults == 0 && frame.Depth - 1 != depth:
                    BackToCaller:
                        frame = frame.Caller!;
                        code = frame.Closure!.Prototype.Code;
                        registers = thread.Stack[frame.Base..];
                        next = frame.NextInstruction;
                        continue;
                }

                frame.NextInstruction = next;
                thread.Frame = frame;
                if (!SlowInstructions.Execute(thread, frame, ref op))
                {
                    return false;
                }

                break;
            }
        }

        return true;
    }

    /// <summary>The instruction that follows a branch whose test had an outcome.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Branch(in Instruction op, bool outcome, int next) => outcome == op.JumpsOn ? op.Argument : next;

    /// <summary>Whether a numeric <c>for</c> runs a turn, by section 2.4.5 of the manual.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool IsWithinLimit(double value, double limit, double step) =>
        step > 0 ? value <= limit : value >= limit;

    /// <summary>Finds a method in an object itself or in its class: the table that its <c>__index</c> is.</summary>
    private static bool TryReadMethod(LuaState state, ref Instruction op, Span<LuaValue> registers)
    {
        LuaValue self = registers[op.B];
        ref LuaValue method = ref registers[op.A];
        bool found = self.AsTable?.TryReadField(ref op, ref method) == true
            || state.Metamethod(self, state.Metamethods.Index).AsTable?.TryReadField(ref op, ref method) == true;
        if (found)
        {
            self.CopyTo(ref registers[op.A + 1]);
        }

        return found;
    }

    /// <summary>Whether comparing any value with this one is brief, and can involve no metamethod.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool IsQuickToCompare(in LuaValue value) =>
        value.Reference is null or LuaString { Length: <= MaxQuicklyComparedBytes };
}
