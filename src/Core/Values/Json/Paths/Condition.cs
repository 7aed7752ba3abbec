namespace RespLru.Values.Json.Paths;

/// <summary>What a filter asks of a value.</summary>
internal abstract record Condition;

/// <summary>Conditions joined by <c>&amp;&amp;</c>, which needs all, or by <c>||</c>.</summary>
internal sealed record Junction(bool NeedsAll, List<Condition> Parts) : Condition;

internal sealed record Negation(Condition Inner) : Condition;

internal sealed record Existence(Operand Operand) : Condition;

/// <summary>It holds if any value of the left side and any of the right compare so.</summary>
internal sealed record Comparison(Operand Left, Relation Relation, Operand Right) : Condition;

/// <summary>A literal, or a path from the value being tested (<c>@</c>) or from the root.</summary>
internal sealed record Operand(JsonNode? Literal, bool IsFromRoot, PathStep[] Steps);

internal enum Relation
{
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    Matches,
}
