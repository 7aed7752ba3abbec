using System.Diagnostics;
using RespLru.Lua.Runtime;

namespace RespLru.Lua.Compiler;

/// <summary>
/// Turns expressions into instructions. An expression's parts are worked out in the free registers, which are
/// released again before its own result takes one; so a long chain such as <c>a + b + c</c> needs only two.
/// </summary>
internal sealed class ExpressionCompiler(CodeBuilder code)
{
    private const int NextFree = -1;

    /// <summary>How many list items of a constructor wait in registers before they are stored.</summary>
    private const int ListBatch = 50;

    /// <summary>How an error message names each of some expressions.</summary>
    public static VariableName?[] Names(params IEnumerable<Expression> operands) => [.. operands.Select(NameOf)];

    /// <summary>Puts one value in the next free register, and returns that register.</summary>
    public int Push(Expression expression) => Compile(expression, NextFree);

    /// <summary>Puts one value in a variable's register, which is not written until the value is complete.</summary>
    public void Assign(Expression expression, int register) => Compile(expression, register);

    /// <summary>A constant, a plain local's own register, or else a new register.</summary>
    public int Operand(Expression expression) => expression switch
    {
        ParenthesizedExpression parenthesized => Operand(parenthesized.Inner),
        ConstantExpression constant => code.Constant(constant.Value),
        LocalExpression { Variable.IsCaptured: false } local => local.Variable.Register,
        _ => Push(expression),
    };

    /// <summary>
    /// The operands of one instruction. Lua reads a local only when the instruction runs, so <c>t[n] = f()</c> sees
    /// what <c>f</c> has done to <c>n</c>. A local that lives in a cell is therefore fetched last.
    /// </summary>
    public int[] Operands(params Expression[] expressions)
    {
        int?[] early = Array.ConvertAll(expressions, each => IsInCell(each) ? null : (int?)Operand(each));
        return [.. early.Select((operand, i) => operand ?? Push(expressions[i]))];
    }

    /// <summary>Pushes every value of a list, and returns their number, or <see cref="Instruction.All"/>.</summary>
    public int PushAll(List<Expression> list)
    {
        bool isOpen = list is [.., { IsMultiple: true }];
        foreach (Expression expression in list.SkipLast(isOpen ? 1 : 0))
        {
            Push(expression);
        }

        if (isOpen)
        {
            PushMultiple(list[^1], Instruction.All);
        }

        return isOpen ? Instruction.All : list.Count;
    }

    /// <summary>
    /// Pushes so many values of a list, with nil for any that it lacks. Extra ones are still evaluated.
    /// </summary>
    public void PushExactly(List<Expression> list, int count)
    {
        int end = code.FreeRegister + count;
        for (int i = 0; i < list.Count; i++)
        {
            if (i == list.Count - 1 && list[i].IsMultiple)
            {
                PushMultiple(list[i], Math.Max(count - i, 0));
            }
            else
            {
                Push(list[i]);
            }
        }

        if (end - code.FreeRegister is > 0 and int missing)
        {
            code.Emit(OpCode.LoadNil, code.Allocate(missing), missing);
        }

        code.FreeRegister = end;
    }

    /// <summary>Makes a call, and leaves so many of its results in the next free registers.</summary>
    public void PushCall(CallExpression call, int results, OpCode kind = OpCode.Call)
    {
        int slot = code.FreeRegister;
        if (call.Method is null)
        {
            Push(call.Target);
        }
        else
        {
            int self = Operand(call.Target);
            (code.FreeRegister, code.Line) = (slot, call.Line);
            code.Emit(OpCode.GetMethod, code.Allocate(2), self, code.Constant(call.Method), Names(call.Target));
        }

        int count = PushAll(call.Arguments) == Instruction.All ? Instruction.All : code.FreeRegister - slot - 1;
        (code.FreeRegister, code.Line) = (slot, call.Line);
        code.Emit(kind, slot, count, results, call.Method is null ? Names(call.Target) : [new("method", call.Method)]);
        code.Allocate(Math.Max(results, 0));
    }

    /// <summary>Jumps if an expression's truth is <paramref name="truth"/>, and otherwise goes on.</summary>
    public void JumpIf(Expression condition, bool truth, Label target)
    {
        RequireNativeStack();
        int mark = code.FreeRegister;
        switch (condition)
        {
            case ParenthesizedExpression parenthesized:
                JumpIf(parenthesized.Inner, truth, target);
                break;
            case UnaryExpression { Code: OpCode.Not } negation:
                JumpIf(negation.Operand, !truth, target);
                break;
            case LogicalExpression logical:
                var decided = new Label();
                JumpIf(logical.Left, logical.IsOr, logical.IsOr == truth ? target : decided);
                JumpIf(logical.Right, truth, target);
                code.Place(decided);
                break;
            case ComparisonExpression comparison:
                Compare(comparison, truth, target);
                break;
            default:
                code.EmitJump(OpCode.JumpIfTruthy, target, truth ? 1 : 0, Operand(condition));
                break;
        }

        code.FreeRegister = mark;
    }

    private static bool IsInCell(Expression expression) => expression is ParenthesizedExpression parenthesized
        ? IsInCell(parenthesized.Inner)
        : expression is LocalExpression { Variable.IsCaptured: true };

    private static VariableName? NameOf(Expression expression) => expression switch
    {
        LocalExpression local => new("local", local.Variable.Name),
        UpvalueExpression upvalue => new("upvalue", upvalue.Name),
        GlobalExpression global => new("global", global.Name),
        IndexExpression index => new("field", (index.Key as ConstantExpression)?.Value.AsString?.ToString() ?? "?"),
        ParenthesizedExpression parenthesized => NameOf(parenthesized.Inner),
        LogicalExpression { IsOr: true } fallback => NameOf(fallback.Right),
        _ => null,
    };

    private int Compile(Expression expression, int target)
    {
        RequireNativeStack();
        int mark = code.FreeRegister;
        switch (expression)
        {
            case ParenthesizedExpression parenthesized:
                return Compile(parenthesized.Inner, target);
            case ConstantExpression or LocalExpression { Variable.IsCaptured: false }:
                return Finish(OpCode.Move, Operand(expression));
            case LocalExpression local:
                return Finish(OpCode.GetCell, local.Variable.Register);
            case UpvalueExpression upvalue:
                return Finish(OpCode.GetUpvalue, upvalue.Index);
            case GlobalExpression global:
                return Finish(OpCode.GetGlobal, 0, code.Constant(global.Name), global.Line);
            case IndexExpression(var table, var key, int line):
                return FinishBinary(OpCode.GetIndex, Operands(table, key), line, Names(table));
            case UnaryExpression(OpCode op, var operand, int line):
                return Finish(op, Operand(operand), 0, line, Names(operand));
            case ArithmeticExpression(OpCode op, var left, var right, int line):
                return FinishBinary(op, Operands(left, right), line, Names(left, right));
            case ConcatExpression(var parts, int line):
                parts.ForEach(part => Push(part));
                return Finish(OpCode.Concat, mark, parts.Count, line, Names(parts));
            case FunctionExpression function:
                Prototype child = StatementCompiler.Compile(function, code.Scope, code.Chunk);
                return Finish(OpCode.Closure, code.AddChild(child));
            default:
                PushInSteps(expression);
                return target == NextFree ? mark : Finish(OpCode.Move, mark);
        }

        int FinishBinary(OpCode op, int[] operands, int line, VariableName?[] names) =>
            Finish(op, operands[0], operands[1], line, names);

        int Finish(OpCode op, int b, int c = 0, int? line = null, VariableName?[]? names = null)
        {
            (code.FreeRegister, code.Line) = (mark, line ?? code.Line);
            int register = target == NextFree ? code.Allocate() : target;
            code.Emit(op, register, b, c, names);
            return register;
        }
    }

    /// <summary>The expressions that write their register before they have read all their parts.</summary>
    private void PushInSteps(Expression expression)
    {
        var done = new Label();
        switch (expression)
        {
            case { IsMultiple: true }:
                PushMultiple(expression, 1);
                break;
            case TableExpression table:
                PushTable(table.Fields);
                break;
            case LogicalExpression logical:
                int left = Push(logical.Left);
                code.EmitJump(OpCode.JumpIfTruthy, done, logical.IsOr ? 1 : 0, left);
                code.FreeRegister = left;
                Push(logical.Right);
                break;
            case ComparisonExpression:
                var holds = new Label();
                JumpIf(expression, true, holds);
                int result = Push(new ConstantExpression(false));
                code.EmitJump(OpCode.Jump, done);
                code.Place(holds);
                Assign(new ConstantExpression(true), result);
                break;
            default:
                throw new UnreachableException();
        }

        code.Place(done);
    }

    private void PushMultiple(Expression expression, int count)
    {
        if (expression is CallExpression call)
        {
            PushCall(call, count);
        }
        else
        {
            code.Emit(OpCode.Vararg, code.Allocate(Math.Max(count, 0)), 0, count);
        }
    }

    private void PushTable(List<TableField> fields)
    {
        bool isOpen = fields is [.., { Key: null, Value.IsMultiple: true }];
        int keyed = fields.Count(field => field.Key is not null);
        int table = code.Allocate();
        code.Emit(OpCode.NewTable, table, fields.Count - keyed - (isOpen ? 1 : 0), keyed);

        (int stored, int waiting) = (0, 0);
        foreach (TableField field in fields.SkipLast(isOpen ? 1 : 0))
        {
            if (field.Key is not null)
            {
                int[] entry = Operands(field.Key, field.Value);
                (code.FreeRegister, code.Line) = (table + 1 + waiting, field.Line);
                code.Emit(OpCode.SetIndex, table, entry[0], entry[1]);
                continue;
            }

            Push(field.Value);
            if (++waiting == ListBatch)
            {
                code.Emit(OpCode.SetList, table, waiting, stored);
                (stored, waiting, code.FreeRegister) = (stored + waiting, 0, table + 1);
            }
        }

        if (isOpen)
        {
            PushMultiple(fields[^1].Value, waiting = Instruction.All);
        }

        if (waiting != 0)
        {
            code.Emit(OpCode.SetList, table, waiting, stored);
        }

        code.FreeRegister = table + 1;
    }

    private void Compare(ComparisonExpression comparison, bool truth, Label target)
    {
        int[] operands = Operands(comparison.Left, comparison.Right);
        (int left, int right) = (operands[0], operands[1]);
        (OpCode op, int b, int c, bool jumpsOn) = comparison.Symbol switch
        {
            "==" => (OpCode.JumpIfEqual, left, right, truth),
            "~=" => (OpCode.JumpIfEqual, left, right, !truth),
            "<" => (OpCode.JumpIfLess, left, right, truth),
            ">" => (OpCode.JumpIfLess, right, left, truth),
            "<=" => (OpCode.JumpIfLessOrEqual, left, right, truth),
            _ => (OpCode.JumpIfLessOrEqual, right, left, truth),
        };
        code.Line = comparison.Line;
        code.EmitJump(op, target, jumpsOn ? 1 : 0, b, c);
    }

    /// <summary>
    /// The parser reads a chain such as <c>a + b + c</c> in a loop, but its tree is as deep as it is long.
    /// </summary>
    private void RequireNativeStack()
    {
        if (!LuaState.HasNativeStack)
        {
            throw code.Error(TokenStream.TooDeep);
        }
    }
}
