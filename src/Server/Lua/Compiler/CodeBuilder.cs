using RespLru.Lua.Runtime;

namespace RespLru.Lua.Compiler;

/// <summary>A place in the code that jumps can aim at before it is known.</summary>
internal sealed class Label
{
    public int Position { get; set; }
}

/// <summary>Collects one function's instructions and constants, and hands out its registers as a stack.</summary>
internal sealed class CodeBuilder(FunctionScope scope, ChunkName chunk)
{
    private const int MaxRegisters = 250;

    private readonly List<Instruction> _code = [];
    private readonly List<int> _lines = [];
    private readonly List<VariableName?[]?> _names = [];
    private readonly List<(int Position, Label Target)> _jumps = [];
    private readonly List<Prototype> _children = [];
    private readonly Dictionary<LuaValue, int> _constants = [];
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

    /// <summary>The operand that stands for a constant.</summary>
    public int Constant(LuaValue value)
    {
        _constants.TryAdd(value, _constants.Count);
        return ~_constants[value];
    }

    public int AddChild(Prototype child)
    {
        _children.Add(child);
        return _children.Count - 1;
    }

    public void Emit(OpCode code, int a, int b = 0, int c = 0, VariableName?[]? names = null)
    {
        _code.Add(new Instruction(code, (short)a, b, c, 0));
        _lines.Add(Line);
        _names.Add(names);
    }

    public void EmitJump(OpCode code, Label target, int a = 0, int b = 0, int c = 0)
    {
        _jumps.Add((_code.Count, target));
        Emit(code, a, b, c);
    }

    /// <summary>Puts a label at the next instruction.</summary>
    public Label Place(Label label)
    {
        label.Position = _code.Count;
        return label;
    }

    public LuaException Error(string message) => new(chunk.InSyntaxError(Line) + message);

    public Prototype Build(Capture[] captures)
    {
        foreach ((int position, Label target) in _jumps)
        {
            _code[position] = _code[position] with { Target = target.Position };
        }

        return new Prototype
        {
            Code = [.. _code],
            Constants = [.. _constants.OrderBy(entry => entry.Value).Select(entry => entry.Key)],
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
