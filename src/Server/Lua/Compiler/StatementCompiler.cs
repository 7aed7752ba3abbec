using System.Diagnostics;
using RespLru.Lua.Runtime;

namespace RespLru.Lua.Compiler;

/// <summary>
/// Turns one function's statements into instructions. Between statements, only locals hold registers.
/// </summary>
internal sealed class StatementCompiler(CodeBuilder code)
{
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
            code.Emit(new(scope.UsesVarargs ? OpCode.Load : OpCode.PackVarargs, register));
            Bind([legacy], register);
        }

        Compile(function.Body);
        code.Emit(new(OpCode.Return, 0));
    }

    /// <summary>Makes variables of registers that already hold their first values.</summary>
    private void Bind(List<LocalVariable> variables, int register)
    {
        foreach (LocalVariable variable in variables)
        {
            variable.Register = register++;
            if (variable.IsCaptured)
            {
                code.Emit(new(OpCode.NewCell, variable.Register));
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
            Instruction write = target is IndexExpression index
                ? _expressions.PrepareWrite(index.Target, index.Key, value)
                : WriteVariable(target, _expressions.InRegister(value));
            EmitWrite(write, target, assignment.Line);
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
            Instruction write = assignment.Targets[i] is IndexExpression
                ? new Instruction(OpCode.WriteItem, first + i, places[i].Table, places[i].Key)
                : WriteVariable(assignment.Targets[i], first + i);
            EmitWrite(write, assignment.Targets[i], assignment.Line);
        }
    }

    private static Instruction WriteVariable(Expression target, int value) => target switch
    {
        LocalExpression { Variable.IsCaptured: true } local => new(OpCode.WriteCell, value, local.Variable.Register),
        LocalExpression local => new(OpCode.Copy, local.Variable.Register, value),
        UpvalueExpression upvalue => new(OpCode.WriteCaptured, value, upvalue.Index),
        GlobalExpression global => new(OpCode.WriteGlobal, value) { Constant = global.Name },
        _ => throw new UnreachableException(),
    };

    private void EmitWrite(Instruction write, Expression target, int line)
    {
        code.Line = line;
        code.Emit(write, target is IndexExpression index ? ExpressionCompiler.Names(index.Target) : null);
    }

    private void CompileIf(IfStatement conditional)
    {
        var end = new Label();
        foreach ((Expression condition, Block body) in conditional.Branches)
        {
            var next = new Label();
            _expressions.Conditions.JumpIf(condition, false, next);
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
                code.Emit(new(OpCode.Return, first, Instruction.All));
                break;
            case [{ IsMultiple: false } only]:
                code.Emit(new(OpCode.ReturnOne, _expressions.InRegister(only)));
                break;
            default:
                code.Emit(new(OpCode.Return, first, _expressions.PushAll(values)));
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
                _expressions.Conditions.JumpIf(loop.Condition, false, exit);
                Compile(loop.Body);
                code.Line = loop.Line;
                code.EmitJump(OpCode.Repeat, start);
                break;
            case RepeatStatement loop:
                loop.Body.Statements.ForEach(Compile);
                _expressions.Conditions.JumpIf(loop.Condition, true, exit);
                code.Line = loop.Line;
                code.EmitJump(OpCode.Repeat, start);
                break;
            case ForStatement { IsNumeric: true } loop:
                CompileCount(loop, exit);
                break;
            default:
                CompileTraversal((ForStatement)statement);
                break;
        }

        code.Place(_loopExits.Pop());
    }

    /// <summary>
    /// A numeric <c>for</c> counts in its variable's own register, and a constant step is part of the instruction.
    /// </summary>
    private void CompileCount(ForStatement loop, Label exit)
    {
        int counter = _expressions.Push(loop.Values[0]);
        int limit = _expressions.Push(loop.Values[1]);
        LuaValue fixedStep = loop.Values[2].ConstantOf(LuaKind.Number) ?? LuaValue.Nil;
        int step = fixedStep.IsNil ? _expressions.Push(loop.Values[2]) : 0;
        code.Line = loop.Line;
        code.EmitJump(new Instruction(OpCode.StartCount, counter, limit, step) { Constant = fixedStep }, exit);

        // The body must not disturb the count, so a variable that it assigns or captures is a copy.
        Label body = code.Place(new Label());
        int variable = counter;
        if (loop.Variables[0] is { IsAssigned: true } or { IsCaptured: true })
        {
            code.Emit(new(OpCode.Copy, variable = code.Allocate(), counter));
        }

        Bind(loop.Variables, variable);
        Compile(loop.Body);

        code.Line = loop.Line;
        OpCode count = fixedStep.IsNil ? OpCode.CountBy : fixedStep.Number > 0 ? OpCode.CountUp : OpCode.CountDown;
        code.EmitJump(new Instruction(count, counter, limit, step) { Constant = fixedStep }, body);
    }

    private void CompileTraversal(ForStatement loop)
    {
        int control = code.FreeRegister;
        var turn = new Label();
        _expressions.PushExactly(loop.Values, Traversal.ControlRegisters);
        code.EmitJump(OpCode.Jump, turn);

        Label body = code.Place(new Label());
        int variables = code.Allocate(loop.Variables.Count);
        Bind(loop.Variables, variables);
        Compile(loop.Body);

        // The iterator and its two arguments are laid out for the call where the variables start.
        code.Place(turn);
        code.Line = loop.Line;
        code.Allocate(Math.Max(Traversal.ControlRegisters - loop.Variables.Count, 0));
        code.Emit(new(OpCode.Traverse, control, loop.Variables.Count));
        code.Emit(new(OpCode.Call, variables, 2) { Argument = loop.Variables.Count }, [VariableName.Iterator]);
        code.EmitJump(new Instruction(OpCode.RepeatUnlessNil, variables - 1, variables), body);
    }
}
