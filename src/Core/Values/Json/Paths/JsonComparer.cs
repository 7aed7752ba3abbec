using System.Text;
using System.Text.RegularExpressions;

namespace RespLru.Values.Json.Paths;

/// <summary>Compares values for filters and for JSON.ARRINDEX, within a budget.</summary>
internal sealed class JsonComparer(PathBudget budget)
{
    private const int MaxPatternBytes = 1024;
    private const int StepsPerNewPattern = 200_000;

    // This engine takes time in proportion to the text, whatever the pattern.
    private const RegexOptions Linear = RegexOptions.NonBacktracking | RegexOptions.CultureInvariant;

    // Whether each pattern that has been met is a regular expression.
    private Dictionary<string, bool>? _patterns;

    /// <summary>True to tell <c>1</c> from <c>1.0</c>, as JSON.ARRINDEX does and filters do not.</summary>
    public bool SeparatesIntegers { get; init; }

    public bool Holds(JsonNode left, Relation relation, JsonNode right) => relation switch
    {
        Relation.Equal => AreEqual(left, right),
        Relation.NotEqual => !AreEqual(left, right),
        Relation.Less => Order(left, right) < 0,
        Relation.LessOrEqual => Order(left, right) <= 0,
        Relation.Greater => Order(left, right) > 0,
        Relation.GreaterOrEqual => Order(left, right) >= 0,
        _ => Matches(left, right),
    };

    /// <summary>Names are looked up on the right, so that should be the value that is in a document.</summary>
    public bool AreEqual(JsonNode left, JsonNode right)
    {
        if (Order(left, right) is { } order)
        {
            return order == 0 && (!SeparatesIntegers || left.Kind == right.Kind);
        }

        if (!left.IsContainer)
        {
            return left.Tag == right.Tag;
        }

        if (left.Kind != right.Kind || left.Count != right.Count)
        {
            return false;
        }

        for (JsonChildren ours = left.Children(), theirs = right.Children(); ours.MoveNext() && theirs.MoveNext();)
        {
            JsonNode other = theirs.Current;
            if (ours.IsObject)
            {
                budget.SpendOnLookup(right);
                budget.SpendOnBytes(ours.Name.Length);
            }

            if ((ours.IsObject && right.FindMember(ours.Name, out other) < 0) || !AreEqual(ours.Current, other))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Null unless both are numbers or both are strings.</summary>
    private int? Order(JsonNode left, JsonNode right)
    {
        if (left.Kind == JsonKind.String && right.Kind == JsonKind.String)
        {
            budget.SpendOnBytes(Math.Min(left.Text.Length, right.Text.Length));
            return left.Text.SequenceCompareTo(right.Text);
        }

        budget.Spend(1);
        return left.IsNumeric && right.IsNumeric ? JsonNumber.Compare(left.Number, right.Number) : null;
    }

    // As in RedisJSON, a pattern that is not a regular expression matches nothing.
    private bool Matches(JsonNode subject, JsonNode expression)
    {
        budget.Spend(1);
        if (subject.Kind != JsonKind.String || expression.Kind != JsonKind.String)
        {
            return false;
        }

        string pattern = expression.Text.Length <= MaxPatternBytes
            ? Encoding.UTF8.GetString(expression.Text)
            : throw new DocumentException($"ERR a regular expression may have at most {MaxPatternBytes} bytes");
        _patterns ??= [];
        if (_patterns.TryAdd(pattern, true))
        {
            // Regex keeps only a few compiled patterns, so more than that would be compiled again and again.
            budget.Spend(StepsPerNewPattern * _patterns.Count * _patterns.Count / 2);
        }

        budget.SpendOnBytes((subject.Text.Length + 16L) * (pattern.Length + 16));
        try
        {
            return _patterns[pattern] && Regex.IsMatch(Encoding.UTF8.GetString(subject.Text), pattern, Linear);
        }
        catch (Exception error) when (error is ArgumentException or NotSupportedException)
        {
            return _patterns[pattern] = false;
        }
    }
}
