using RespLru.Lua.Runtime;

namespace RespLru.Lua.Compiler;

// The syntax tree. Names are already resolved. A node's Line is the one that a run-time error in it reports.

internal abstract record Expression
{
    /// <summary>Whether it gives any number of values when it comes last in a list.</summary>
    public bool IsMultiple => this is CallExpression or VarargExpression;

    /// <summary>The same without parentheses around it, for places that take one value anyway.</summary>
    public Expression Bare() => this is ParenthesizedExpression parenthesized ? parenthesized.Inner.Bare() : this;

    /// <summary>Its value, if it is a constant of a kind.</summary>
    public LuaValue? ConstantOf(LuaKind kind) =>
        Bare() is ConstantExpression constant && constant.Value.Kind == kind ? constant.Value : (LuaValue?)null;
}

internal sealed record ConstantExpression(LuaValue Value) : Expression;

internal sealed record VarargExpression : Expression;

internal sealed record LocalExpression(LocalVariable Variable) : Expression;

internal sealed record UpvalueExpression(int Index, string Name) : Expression;

internal sealed record GlobalExpression(string Name, int Line) : Expression;

internal sealed record IndexExpression(Expression Target, Expression Key, int Line) : Expression;

internal sealed record CallExpression(Expression Target, string? Method, List<Expression> Arguments, int Line)
    : Expression;

internal sealed record FunctionExpression(FunctionScope Scope, Block Body) : Expression;

internal sealed record ParenthesizedExpression(Expression Inner) : Expression;

internal sealed record UnaryExpression(OpCode Code, Expression Operand, int Line) : Expression;

internal sealed record ArithmeticExpression(OpCode Code, Expression Left, Expression Right, int Line) : Expression;

internal sealed record ComparisonExpression(string Symbol, Expression Left, Expression Right, int Line) : Expression;

internal sealed record LogicalExpression(bool IsOr, Expression Left, Expression Right) : Expression;

internal sealed record ConcatExpression(List<Expression> Parts, int Line) : Expression;

internal sealed record TableExpression(List<TableField> Fields) : Expression;

/// <summary>An entry of a table constructor. A list item has no key.</summary>
internal sealed record TableField(Expression? Key, Expression Value, int Line);

internal abstract record Statement;

internal sealed record Block(List<Statement> Statements) : Statement;

internal sealed record LocalStatement(List<LocalVariable> Variables, List<Expression> Values) : Statement;

internal sealed record AssignStatement(List<Expression> Targets, List<Expression> Values, int Line) : Statement;

internal sealed record CallStatement(CallExpression Call) : Statement;

internal sealed record IfStatement(List<(Expression Condition, Block Body)> Branches, Block? Otherwise) : Statement;

internal sealed record WhileStatement(Expression Condition, Block Body, int Line) : Statement;

internal sealed record RepeatStatement(Block Body, Expression Condition, int Line) : Statement;

/// <summary>Either kind of <c>for</c>: over a start, a limit and a step, or over an iterator.</summary>
internal sealed record ForStatement(
    bool IsNumeric, List<LocalVariable> Variables, List<Expression> Values, Block Body, int Line) : Statement;

internal sealed record ReturnStatement(List<Expression> Values) : Statement;

internal sealed record BreakStatement : Statement;
