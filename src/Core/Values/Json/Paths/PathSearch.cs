using System.Runtime.InteropServices;

namespace RespLru.Values.Json.Paths;

/// <summary>Finds what a path selects, depth first: a value's own children come before its descendants'.</summary>
internal sealed class PathSearch(JsonNode root, PathBudget budget, bool withPlaces)
{
    private const int StepsPerMatch = 4;

    // The matches so far. While a condition is tested, its operands' values are stacked on top of them.
    private readonly List<JsonMatch> _found = new(1);
    private readonly List<int> _place = [];
    private JsonComparer? _comparer;
    private int _openConditions;

    private bool KeepsPlaces => withPlaces && _openConditions == 0;

    public List<JsonMatch> Run(PathStep[] steps)
    {
        Visit(root, steps);
        return _found;
    }

    private static int Clamp(long index, int count) => (int)Math.Clamp(index < 0 ? index + count : index, 0, count);

    private void Visit(JsonNode node, ReadOnlySpan<PathStep> steps)
    {
        if (steps.IsEmpty)
        {
            budget.Spend(_openConditions > 0 ? 1 : StepsPerMatch + _place.Count);
            _found.Add(new JsonMatch(node, KeepsPlaces ? [.. _place] : []));
            return;
        }

        budget.Spend(1);
        if (!node.IsContainer)
        {
            return;
        }

        foreach (Selector selector in steps[0].Selectors)
        {
            Select(node, selector, steps[1..]);
        }

        if (steps[0].IsRecursive)
        {
            for (JsonChildren children = node.Children(); children.MoveNext();)
            {
                Enter(children.Current, children.Position, steps);
            }
        }
    }

    private void Select(JsonNode container, Selector selector, ReadOnlySpan<PathStep> rest)
    {
        budget.SpendOnLookup(container);
        int count = container.Count;
        switch (selector)
        {
            case NameSelector { Name: var name } when container.IsObject:
                budget.Spend(name.Length / 64);
                if (container.FindMember(name, out JsonNode member) is >= 0 and var position)
                {
                    Enter(member, position, rest);
                }

                break;
            case IndexSelector { Index: var index } when !container.IsObject && index >= -count && index < count:
                Enter(container.Child(Clamp(index, count)), Clamp(index, count), rest);
                break;
            case SliceSelector slice when !container.IsObject:
                SelectSlice(container, slice, rest);
                break;
            case FilterSelector { Condition: var condition }:
                for (JsonChildren children = container.Children(); children.MoveNext();)
                {
                    if (condition is null || Holds(condition, children.Current))
                    {
                        Enter(children.Current, children.Position, rest);
                    }
                }

                break;
        }
    }

    private void SelectSlice(JsonNode array, SliceSelector slice, ReadOnlySpan<PathStep> rest)
    {
        int start = Clamp(slice.Start, array.Count);
        int end = Clamp(slice.End, array.Count);
        budget.Spend(Math.Max(0, end - start));
        for (JsonChildren elements = array.Children(start); elements.MoveNext() && elements.Position < end;)
        {
            if ((elements.Position - start) % slice.Step == 0)
            {
                Enter(elements.Current, elements.Position, rest);
            }
        }
    }

    private void Enter(JsonNode child, int position, ReadOnlySpan<PathStep> steps)
    {
        if (!KeepsPlaces)
        {
            Visit(child, steps);
            return;
        }

        _place.Add(position);
        Visit(child, steps);
        _place.RemoveAt(_place.Count - 1);
    }

    private bool Holds(Condition condition, JsonNode current)
    {
        budget.Spend(1);
        switch (condition)
        {
            case Negation negation:
                return !Holds(negation.Inner, current);
            case Junction junction:
                foreach (Condition part in junction.Parts)
                {
                    if (Holds(part, current) != junction.NeedsAll)
                    {
                        return !junction.NeedsAll;
                    }
                }

                return junction.NeedsAll;
            default:
                int mark = _found.Count;
                _openConditions++;
                bool holds = condition is Comparison comparison
                    ? Compare(comparison, current)
                    : Push(((Existence)condition).Operand, current) > mark;
                _openConditions--;
                CollectionsMarshal.SetCount(_found, mark);
                return holds;
        }
    }

    private bool Compare(Comparison comparison, JsonNode current)
    {
        int start = _found.Count;
        int middle = Push(comparison.Left, current);
        int end = Push(comparison.Right, current);
        _comparer ??= new JsonComparer(budget);
        for (int left = start; left < middle; left++)
        {
            for (int right = middle; right < end; right++)
            {
                if (_comparer.Holds(_found[left].Node, comparison.Relation, _found[right].Node))
                {
                    return true;
                }
            }
        }

        return false;
    }

    /// <summary>Stacks an operand's values, and gives the new height.</summary>
    private int Push(Operand operand, JsonNode current)
    {
        Visit(operand.Literal ?? (operand.IsFromRoot ? root : current), operand.Steps);
        return _found.Count;
    }
}
