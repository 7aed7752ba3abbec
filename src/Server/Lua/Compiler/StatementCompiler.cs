using System.Diagnostics;
using RespLru.Lua.Runtime;

namespace RespLru.Lua.Compiler;

/// <summary>
/// Turns one function's statements into instructions. Between statements, only locals hold registers.
/// </summary>
internal sealed class StatementCompiler(CodeBuilder code)
{
    /// <summary>The registers in which a <c>for</c> keeps its own state, below its variables.</summary>
    private const int LoopControlRegisters = 3;

    private readonly ExpressionCompiler _expressions = new(code);
    private readonly Stack<Label> _loopExits = new();

    public static Prototype Compile(FunctionExpression function, FunctionScope? parent, ChunkName chunk)
    {
        var code = new CodeBuilder(function.Scope, chunk);
        new StatementCompiler(code).CompileBody(function);
        return code.Build([.. function.Scope.Upvalues.Select(variable =>
            parent!.Upvalues.IndexOf(variable) is >= 0 and int index
                ? new Capture(IsRegister: false, index)
                : new Capture(IsRegister: true, variable.Register))]);
    }

    private void CompileBody(FunctionExpression function)
    {
        FunctionScope scope = function.Scope;
        Bind(scope.Parameters, code.Allocate(scope.Parameters.Count));
        if (scope.LegacyArguments is { IsUsed: true } legacy)
        {
            int register = code.Allocate();
            code.Emit(scope.UsesVarargs ? OpCode.LoadNil : OpCode.VarargTable, register, 1);
            Bind([legacy], register);
        }

        Compile(function.Body);
        code.Emit(OpCode.Return, 0, 0);
    }

    /// <summary>Makes variables of registers that already hold their first values.</summary>
    private void Bind(List<LocalVariable> variables, int register)
    {
        foreach (LocalVariable variable in variables)
        {
            variable.Register = register++;
            if (variable.IsCaptured)
            {
                code.Emit(OpCode.NewCell, variable.Register);
            }
        }
    }

    private void Compile(Statement statement)
    {
        int mark = code.FreeRegister;
        switch (statement)
        {
            case LocalStatement local:
                _expressions.PushExactly(local.Values, local.Variables.Count);
                Bind(local.Variables, mark);
                return;
            case Block block:
                block.Statements.ForEach(Compile);
                break;
            case AssignStatement assignment:
                CompileAssignment(assignment);
                break;
            case CallStatement call:
                _expressions.PushCall(call.Call, 0);
                break;
            case IfStatement conditional:
                CompileIf(conditional);
                break;
            case ReturnStatement result:
                CompileReturn(result.Values);
                break;
            case BreakStatement:
                code.EmitJump(OpCode.Jump, _loopExits.Peek());
                break;
            default:
                CompileLoop(statement);
                break;
        }

        code.FreeRegister = mark;
    }

    private void CompileAssignment(AssignStatement assignment)
    {
        if (assignment is ([LocalExpression { Variable.IsCaptured: false } local], [var only], _))
        {
            _expressions.Assign(only, local.Variable.Register);
            return;
        }

        if (assignment is ([var target], [var value], _))
        {
            int[] operands = target is IndexExpression index
                ? _expressions.Operands(index.Target, index.Key, value)
                : [0, 0, _expressions.Operand(value)];
            Store(target, InRegister(operands[0]), operands[1], operands[2], assignment.Line);
            return;
        }

        // Everything is copied before anything is stored, so that `i, t[i] = i + 1, x` uses the old i.
        List<(int Table, int Key)> places = assignment.Targets.ConvertAll(target => target is IndexExpression index
            ? (_expressions.Push(index.Target), _expressions.Push(index.Key))
            : default);
        int first = code.FreeRegister;
        _expressions.PushExactly(assignment.Values, places.Count);
        for (int i = places.Count - 1; i >= 0; i--)
        {
            Store(assignment.Targets[i], places[i].Table, places[i].Key, first + i, assignment.Line);
        }
    }

    /// <summary>An operand as a register, which for a constant means loading it.</summary>
    private int InRegister(int operand)
    {
        if (operand >= 0)
        {
            return operand;
        }

        code.Emit(OpCode.Move, code.FreeRegister, operand);
        return code.Allocate();
    }

    private void Store(Expression target, int table, int key, int value, int line)
    {
        code.Line = line;
        switch (target)
        {
            case LocalExpression { Variable: var variable }:
                code.Emit(variable.IsCaptured ? OpCode.SetCell : OpCode.Move, variable.Register, value);
                break;
            case UpvalueExpression upvalue:
                code.Emit(OpCode.SetUpvalue, upvalue.Index, value);
                break;
            case GlobalExpression global:
                code.Emit(OpCode.SetGlobal, 0, code.Constant(global.Name), value);
                break;
            case IndexExpression index:
                code.Emit(OpCode.SetIndex, table, key, value, ExpressionCompiler.Names(index.Target));
                break;
            default:
                throw new UnreachableException();
        }
    }

    private void CompileIf(IfStatement conditional)
    {
        var end = new Label();
        foreach ((Expression condition, Block body) in conditional.Branches)
        {
            var next = new Label();
            _expressions.JumpIf(condition, false, next);
            Compile(body);
            if (!ReferenceEquals(body, conditional.Otherwise ?? conditional.Branches[^1].Body))
            {
                code.EmitJump(OpCode.Jump, end);
            }

            code.Place(next);
        }

        if (conditional.Otherwise is not null)
        {
            Compile(conditional.Otherwise);
        }

        code.Place(end);
    }

    private void CompileReturn(List<Expression> values)
    {
        int first = code.FreeRegister;
        switch (values)
        {
            case [CallExpression call]:
                // A library function does not replace the frame, and so needs the Return.
                _expressions.PushCall(call, Instruction.All, OpCode.TailCall);
                code.Emit(OpCode.Return, first, Instruction.All);
                break;
            case [{ IsMultiple: false } only]:
                code.Emit(OpCode.Return, InRegister(_expressions.Operand(only)), 1);
                break;
            default:
                code.Emit(OpCode.Return, first, _expressions.PushAll(values));
                break;
        }
    }

    private void CompileLoop(Statement statement)
    {
        var exit = new Label();
        Label start = code.Place(new Label());
        _loopExits.Push(exit);
        switch (statement)
        {
            case WhileStatement loop:
                _expressions.JumpIf(loop.Condition, false, exit);
                Compile(loop.Body);
                code.Line = loop.Line;
                code.EmitJump(OpCode.Loop, start);
                break;
            case RepeatStatement loop:
                loop.Body.Statements.ForEach(Compile);
                _expressions.JumpIf(loop.Condition, true, exit);
                code.Line = loop.Line;
                code.EmitJump(OpCode.Loop, start);
                break;
            default:
                CompileFor((ForStatement)statement);
                break;
        }

        code.Place(_loopExits.Pop());
    }

    private void CompileFor(ForStatement loop)
    {
        int control = code.FreeRegister;
        var test = new Label();
        _expressions.PushExactly(loop.Values, LoopControlRegisters);
        code.Line = loop.Line;
        code.EmitJump(loop.IsNumeric ? OpCode.ForPrepare : OpCode.Jump, test, control);

        Label body = code.Place(new Label());
        Bind(loop.Variables, code.Allocate(loop.Variables.Count));
        Compile(loop.Body);

        code.Place(test);
        code.Line = loop.Line;
        if (!loop.IsNumeric)
        {
            // The call copies the iterator and its two arguments to where the variables start.
            code.Allocate(Math.Max(LoopControlRegisters - loop.Variables.Count, 0));
            code.Emit(OpCode.IteratorCall, control, 0, loop.Variables.Count, [new("local", "(for generator)")]);
        }

        code.EmitJump(loop.IsNumeric ? OpCode.ForLoop : OpCode.IteratorLoop, body, control);
    }
}
