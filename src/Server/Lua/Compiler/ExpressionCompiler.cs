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

    /// <summary>
    /// How many list items of a constructor wait in registers before they are stored. Scripts can tell, since a keyed
    /// field overwrites only an item that has been stored, so the number is the one that Redis shows.
    /// </summary>
    private const int ListBatch = 50;

    public ConditionCompiler Conditions => field ??= new ConditionCompiler(code, this);

    /// <summary>How an error message names each of some expressions.</summary>
    public static VariableName?[] Names(params IEnumerable<Expression> operands) => [.. operands.Select(NameOf)];

    /// <summary>Puts one value in the next free register, and returns that register.</summary>
    public int Push(Expression expression) => Compile(expression, NextFree);

    /// <summary>Puts one value in a variable's register, which is not written until the value is complete.</summary>
    public void Assign(Expression expression, int register) => Compile(expression, register);

    /// <summary>A plain local's own register, or else a new one with the expression's value.</summary>
    public int InRegister(Expression expression) =>
        expression.Bare() is LocalExpression { Variable.IsCaptured: false } local
            ? local.Variable.Register
            : Push(expression);

    /// <summary>
    /// The operands of one instruction. Lua reads a local only when the instruction runs, so <c>t[n] = f()</c> sees
    /// what <c>f</c> has done to <c>n</c>. A local that lives in a cell is therefore fetched last.
    /// </summary>
    public int[] InRegisters(params Expression[] expressions)
    {
        int?[] early = Array.ConvertAll(expressions, each => IsInCell(each) ? null : (int?)InRegister(each));
        return [.. early.Select((register, i) => register ?? Push(expressions[i]))];
    }

    /// <summary>Evaluates the parts of <c>table[key] = value</c>, and returns the instruction that stores it.</summary>
    public Instruction PrepareWrite(Expression table, Expression key, Expression value)
    {
        if (key.ConstantOf(LuaKind.String) is { } name)
        {
            int[] pair = InRegisters(table, value);
            return new Instruction(OpCode.WriteField, pair[1], pair[0]) { Constant = name };
        }

        int[] operands = InRegisters(table, key, value);
        return new Instruction(OpCode.WriteItem, operands[2], operands[0], operands[1]);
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

        while (code.FreeRegister < end)
        {
            Push(new ConstantExpression(LuaValue.Nil));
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
            int self = InRegister(call.Target);
            (code.FreeRegister, code.Line) = (slot, call.Line);
            code.Emit(new(OpCode.ReadMethod, code.Allocate(2), self) { Constant = call.Method }, Names(call.Target));
        }

        int count = PushAll(call.Arguments) == Instruction.All ? Instruction.All : code.FreeRegister - slot - 1;
        (code.FreeRegister, code.Line) = (slot, call.Line);
        code.Emit(
            new(kind, slot, count) { Argument = results },
            call.Method is null ? Names(call.Target) : [new("method", call.Method)]);
        code.Allocate(Math.Max(results, 0));
    }

    private static bool IsInCell(Expression expression) =>
        expression.Bare() is LocalExpression { Variable.IsCaptured: true };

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
        code.RequireNativeStack();
        int mark = code.FreeRegister;
        switch (expression.Bare())
        {
            case ConstantExpression constant:
                return Finish(new(OpCode.Load, 0) { Constant = constant.Value });
            case LocalExpression { Variable: var variable }:
                return Finish(new(variable.IsCaptured ? OpCode.ReadCell : OpCode.Copy, 0, variable.Register));
            case UpvalueExpression upvalue:
                return Finish(new(OpCode.ReadCaptured, 0, upvalue.Index));
            case GlobalExpression global:
                return Finish(new(OpCode.ReadGlobal, 0) { Constant = global.Name }, global.Line);
            case IndexExpression(var table, var key, int line):
                return Finish(PrepareRead(table, key), line, Names(table));
            case UnaryExpression(OpCode op, var operand, int line):
                return Finish(new(op, 0, InRegister(operand)), line, Names(operand));
            case ArithmeticExpression(OpCode op, var left, var right, int line):
                return Finish(PrepareArithmetic(op, left, right), line, Names(left, right));
            case ConcatExpression(var parts, int line):
                parts.ForEach(part => Push(part));
                return Finish(new(OpCode.Concat, 0, mark, parts.Count), line, Names(parts));
            case FunctionExpression function:
                Prototype child = StatementCompiler.Compile(function, code.Scope, code.Chunk);
                return Finish(new(OpCode.NewClosure, 0) { Argument = code.AddChild(child) });
            case var other:
                PushInSteps(other);
                return target == NextFree ? mark : Finish(new(OpCode.Copy, 0, mark));
        }

        // The result's register is chosen last, when those of the operands are free again.
        int Finish(Instruction op, int? line = null, VariableName?[]? names = null)
        {
            (code.FreeRegister, code.Line) = (mark, line ?? code.Line);
            int register = target == NextFree ? code.Allocate() : target;
            code.Emit(op with { A = (byte)register }, names);
            return register;
        }
    }

    private Instruction PrepareRead(Expression table, Expression key) =>
        key.ConstantOf(LuaKind.String) is { } name ? WithConstant(OpCode.ReadField, table, name)
        : key.ConstantOf(LuaKind.Number) is { } index ? WithConstant(OpCode.ReadItemAt, table, index)
        : WithRegisters(OpCode.ReadItem, table, key);

    private Instruction PrepareArithmetic(OpCode op, Expression left, Expression right)
    {
        OpCode withNumber = OpCode.AddNumber + (op - OpCode.Add);
        if (op != OpCode.Power && right.ConstantOf(LuaKind.Number) is { } second)
        {
            return WithConstant(withNumber, left, second);
        }

        return op is OpCode.Add or OpCode.Multiply && left.ConstantOf(LuaKind.Number) is { } first
            ? WithConstant(withNumber, right, first, isConstantFirst: true)
            : WithRegisters(op, left, right);
    }

    private Instruction WithConstant(OpCode op, Expression operand, LuaValue constant, bool isConstantFirst = false) =>
        new(op, 0, InRegister(operand), isConstantFirst ? 1 : 0) { Constant = constant };

    private Instruction WithRegisters(OpCode op, Expression left, Expression right)
    {
        int[] operands = InRegisters(left, right);
        return new Instruction(op, 0, operands[0], operands[1]);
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
                code.EmitJump(ConditionCompiler.Branch(OpCode.BranchOnTruth, logical.IsOr, left), done);
                code.FreeRegister = left;
                Push(logical.Right);
                break;
            case ComparisonExpression:
                var holds = new Label();
                Conditions.JumpIf(expression, true, holds);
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
            code.Emit(new(OpCode.ReadVarargs, code.Allocate(Math.Max(count, 0)), count));
        }
    }

    private void PushTable(List<TableField> fields)
    {
        bool isOpen = fields is [.., { Key: null, Value.IsMultiple: true }];
        int keyed = fields.Count(field => field.Key is not null);
        int table = code.Allocate();
        int items = fields.Count - keyed - (isOpen ? 1 : 0);
        code.Emit(new(OpCode.NewTable, table, 0, Math.Min(keyed, byte.MaxValue)) { Argument = items });
        var underConstruction = new LocalExpression(new LocalVariable("(table)") { Register = table });

        (int stored, int waiting) = (0, 0);
        foreach (TableField field in fields.SkipLast(isOpen ? 1 : 0))
        {
            if (field.Key is not null)
            {
                Instruction write = PrepareWrite(underConstruction, field.Key, field.Value);
                (code.FreeRegister, code.Line) = (table + 1 + waiting, field.Line);
                code.Emit(write);
                continue;
            }

            Push(field.Value);
            if (++waiting == ListBatch)
            {
                code.Emit(new(OpCode.FillList, table, waiting) { Argument = stored });
                (stored, waiting, code.FreeRegister) = (stored + waiting, 0, table + 1);
            }
        }

        if (isOpen)
        {
            PushMultiple(fields[^1].Value, waiting = Instruction.All);
        }

        if (waiting != 0)
        {
            code.Emit(new(OpCode.FillList, table, waiting) { Argument = stored });
        }

        code.FreeRegister = table + 1;
    }
}
