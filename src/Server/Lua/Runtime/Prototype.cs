namespace RespLru.Lua.Runtime;

/// <summary>How the source spelled an operand, for messages such as "attempt to index local 't'".</summary>
internal sealed record VariableName(string Kind, string Name)
{
    /// <summary>A generic <c>for</c>'s iterator. Redis uses this name only in errors about its arguments.</summary>
    public static readonly VariableName Iterator = new("iterator", "(for generator)");
}

/// <summary>
/// Where a closure finds a captured variable: a register of the enclosing call, or one of its upvalues.
/// </summary>
internal readonly record struct Capture(bool IsRegister, int Index);

/// <summary>A compiled function.</summary>
internal sealed class Prototype : LuaObject
{
    /// <summary>An instruction, its line, and its reference to names.</summary>
    private const int BytesPerInstruction = 36;

    private long? _nameBytes;

    public required Instruction[] Code { get; init; }

    public required Prototype[] Children { get; init; }

    public required Capture[] Captures { get; init; }

    public required int ParameterCount { get; init; }

    public required bool IsVararg { get; init; }

    public required int RegisterCount { get; init; }

    public required ChunkName Chunk { get; init; }

    /// <summary>The source line of each instruction.</summary>
    public required int[] Lines { get; init; }

    /// <summary>The names of each instruction's operands, where they have any.</summary>
    public required VariableName?[]?[] OperandNames { get; init; }

    public override long Measure(MemoryCensus census)
    {
        foreach (ref readonly Instruction op in Code.AsSpan())
        {
            census.Visit(op.Constant.Reference);
        }

        foreach (Prototype child in Children)
        {
            census.Visit(child);
        }

        _nameBytes ??= OperandNames.Sum(names => names?.Sum(name => 48 + (2L * name?.Name.Length ?? 0)) ?? 0);
        return 184 + ((long)BytesPerInstruction * Code.Length) + _nameBytes.Value;
    }
}
