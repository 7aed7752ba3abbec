using RespLru.Lua.Runtime;

namespace RespLru.Lua.Compiler;

/// <summary>A place in the code that jumps can aim at before it is known.</summary>
internal sealed class Label
{
    public int Position { get; set; }
}

/// <summary>Collects one function's instructions, and hands out its registers as a stack.</summary>
internal sealed class CodeBuilder(FunctionScope scope, ChunkName chunk)
{
    private const int MaxRegisters = 250;

    private readonly List<Instruction> _code = [];
    private readonly List<int> _lines = [];
    private readonly List<VariableName?[]?> _names = [];
    private readonly List<(int Position, Label Target)> _jumps = [];
    private readonly List<Prototype> _children = [];
    private readonly HashSet<LuaValue> _constants = [];
    private int _registerCount;

    public FunctionScope Scope => scope;

    public ChunkName Chunk => chunk;

    /// <summary>The first unused register. Set it back to release those above.</summary>
    public int FreeRegister { get; set; }

    /// <summary>The source line of the instructions that follow.</summary>
    public int Line { get; set; } = 1;

    public int Allocate(int count = 1)
    {
        FreeRegister += count;
        _registerCount = Math.Max(_registerCount, FreeRegister);
        return FreeRegister <= MaxRegisters ? FreeRegister - count : throw Error("function or expression too complex");
    }

    public int AddChild(Prototype child)
    {
        _children.Add(child);
        return _children.Count - 1;
    }

    /// <param name="op">The instruction.</param>
    /// <param name="names">How an error message names its operands, in the order of the source.</param>
    public void Emit(Instruction op, VariableName?[]? names = null)
    {
        // Equal strings become one object, which saves memory and makes them quick to compare. As in Redis, this also
        // gives every 0 and -0 in a function the sign of the first.
        if (!_constants.Add(op.Constant))
        {
            _constants.TryGetValue(op.Constant, out op.Constant);
        }

        _code.Add(op);
        _lines.Add(Line);
        _names.Add(names);
    }

    public void EmitJump(Instruction op, Label target)
    {
        _jumps.Add((_code.Count, target));
        Emit(op);
    }

    public void EmitJump(OpCode code, Label target) => EmitJump(new Instruction(code, 0), target);

    /// <summary>Puts a label at the next instruction.</summary>
    public Label Place(Label label)
    {
        label.Position = _code.Count;
        return label;
    }

    public LuaException Error(string message) => new(chunk.InSyntaxError(Line) + message);

    /// <summary>
    /// The parser reads a chain such as <c>a + b + c</c> in a loop, but its tree is as deep as it is long.
    /// </summary>
    public void RequireNativeStack()
    {
        if (!LuaState.HasNativeStack)
        {
            throw Error(TokenStream.TooDeep);
        }
    }

    public Prototype Build(Capture[] captures)
    {
        foreach ((int position, Label target) in _jumps)
        {
            _code[position] = _code[position] with { Argument = target.Position };
        }

        return new Prototype
        {
            Code = [.. _code],
            Children = [.. _children],
            Captures = captures,
            ParameterCount = scope.Parameters.Count,
            IsVararg = scope.IsVararg,
            RegisterCount = _registerCount,
            Chunk = chunk,
            Lines = [.. _lines],
            OperandNames = [.. _names],
        };
    }
}
