namespace RespLru.Lua.Compiler;

internal sealed class LocalVariable(string name)
{
    public string Name { get; } = name;

    public bool IsUsed { get; set; }

    /// <summary>Whether a nested function refers to it, so that its register must hold a cell.</summary>
    public bool IsCaptured { get; set; }

    /// <summary>Whether a statement gives it another value after its first.</summary>
    public bool IsAssigned { get; set; }

    public int Register { get; set; }
}

/// <summary>The variables of one function, and what each name means at the parser's position in it.</summary>
internal sealed class FunctionScope(FunctionScope? parent, int line, TokenStream tokens)
{
    private const int MaxLocals = 200;
    private const int MaxUpvalues = 60;

    private readonly List<LocalVariable> _visible = [];

    public List<LocalVariable> Parameters { get; } = [];

    /// <summary>The variables of enclosing functions that this one, or one inside it, refers to.</summary>
    public List<LocalVariable> Upvalues { get; } = [];

    public bool IsVararg { get; set; }

    public bool UsesVarargs { get; set; }

    /// <summary>Lua 5.0's <c>arg</c>, which 5.1 still gives to a vararg function.</summary>
    public LocalVariable? LegacyArguments { get; set; }

    public int LoopDepth { get; set; }

    public int VisibleCount => _visible.Count;

    public void Declare(params IEnumerable<LocalVariable> variables)
    {
        _visible.AddRange(variables);
        RequireAtMost(_visible.Count, MaxLocals, "local variables");
    }

    /// <summary>Ends the scope of the variables declared since <see cref="VisibleCount"/> had this value.</summary>
    public void KeepVisible(int count) => _visible.RemoveRange(count, _visible.Count - count);

    public Expression Resolve(string name)
    {
        if (Find(name) is not { } variable)
        {
            return new GlobalExpression(name, tokens.LastLine);
        }

        variable.IsUsed = true;
        return Upvalues.IndexOf(variable) is >= 0 and int index
            ? new UpvalueExpression(index, name)
            : new LocalExpression(variable);
    }

    private LocalVariable? Find(string name)
    {
        if (_visible.FindLast(variable => variable.Name == name) is { } local)
        {
            return local;
        }

        LocalVariable? outer = parent?.Find(name);
        if (outer is not null && !Upvalues.Contains(outer))
        {
            outer.IsCaptured = true;
            Upvalues.Add(outer);
            RequireAtMost(Upvalues.Count, MaxUpvalues, "upvalues");
        }

        return outer;
    }

    private void RequireAtMost(int count, int limit, string what)
    {
        if (count > limit)
        {
            string function = parent is null ? "main function" : $"function at line {line}";
            throw tokens.LimitError($"{function} has more than {limit} {what}");
        }
    }
}
