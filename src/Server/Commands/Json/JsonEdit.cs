using RespLru.Engine;
using RespLru.Storage;
using RespLru.Values.Json;
using RespLru.Values.Json.Paths;

namespace RespLru.Commands.Json;

/// <summary>One command's change to the values that a path selects: find, check, change, and then save.</summary>
internal sealed class JsonEdit
{
    /// <summary>JSON text is at most six times as long, and a snapshot must hold that text as one string.</summary>
    private const long MaxDocumentBytes = 256 << 20;

    private const int BytesPerStep = 4;

    private readonly CommandContext _context;
    private readonly PathBudget _budget;
    private readonly Func<JsonNode, bool> _suits;

    /// <param name="context">The command.</param>
    /// <param name="document">Opened for writing.</param>
    /// <param name="path">What to change.</param>
    /// <param name="budget">The command's.</param>
    /// <param name="suits">Tells whether the command applies to a value. By default it applies to all.</param>
    public JsonEdit(
        CommandContext context, JsonValue document, JsonPath path, PathBudget budget,
        Func<JsonNode, bool>? suits = null)
    {
        (_context, Document, Path, _budget, _suits) = (context, document, path, budget, suits ?? (static _ => true));
        Matches = path.Find(document, budget, withPlaces: true);
        for (int i = 0; i < Matches.Count; i++)
        {
            if (_suits(Matches[i].Node))
            {
                Targets.Add(i);
            }
        }
    }

    public JsonValue Document { get; }

    public JsonPath Path { get; }

    /// <summary>Their nodes may be read only until <see cref="Change"/> starts.</summary>
    public List<JsonMatch> Matches { get; }

    /// <summary>The indexes of the matches that the command applies to, in order.</summary>
    public List<int> Targets { get; } = new(1);

    /// <summary>Opens the key in argument 1, which must exist.</summary>
    /// <param name="context">The command.</param>
    /// <param name="pathAt">The position of the path, which may be past the request's end.</param>
    /// <param name="suits">Tells whether the command applies to a value.</param>
    /// <param name="unsuited">Ends the error for an older path that finds no such value.</param>
    public static JsonEdit Open(CommandContext context, int pathAt, Func<JsonNode, bool> suits, string? unsuited)
    {
        JsonValue document = context.Database.Write<JsonValue>(context[1]) ?? throw JsonFamily.NoDocument();
        var edit = new JsonEdit(context, document, context.PathAt(pathAt), new PathBudget(), suits);
        return edit is { Path.IsLegacy: true, Targets.Count: 0 } && unsuited is not null
            ? throw JsonFamily.NoSuchPath(context.QuotedPath(pathAt), unsuited)
            : edit;
    }

    /// <summary>Refuses what would make a document too large, and secures the memory for the rest.</summary>
    public static void RequireRoom(CommandContext context, JsonValue document, long growth)
    {
        // A replayed command was accepted once, and the same document may be laid out differently here.
        if (document.MemoryUsage + growth > MaxDocumentBytes && !context.Client.Sender.IsReplay)
        {
            throw new DocumentException($"ERR a JSON document may take at most {MaxDocumentBytes >> 20} MB");
        }

        context.Keyspace.Evictor.Require(1, 0, document.MemoryUsage + growth);
        document.Reserve(growth);
    }

    /// <summary>Checks that every target can gain so many bytes, and containers nested so deeply.</summary>
    public void RequireRoom(long bytes, int depth)
    {
        foreach (int target in Targets)
        {
            if (Matches[target].Place.Length + depth > JsonValue.MaxDepth)
            {
                throw new DocumentException(
                    $"ERR recursion limit exceeded: a JSON document may nest at most {JsonValue.MaxDepth} levels");
            }
        }

        // The first copy was paid for by sending it.
        _budget.Spend(Math.Max(0, Targets.Count - 1) * bytes / BytesPerStep);
        RequireRoom(_context, Document, Targets.Count * bytes);
    }

    /// <summary>
    /// Changes each target once, however often the path names it, and gives a result for each match. The last place
    /// goes first, and children before their parents, so that no change moves a value that is still to be changed.
    /// </summary>
    public T?[] Change<T>(Func<int[], JsonNode, T> change)
    {
        var results = new T?[Matches.Count];
        List<int> ordered = InOrderOfPlace();
        for (int i = ordered.Count - 1; i >= 0; i--)
        {
            int[] place = Matches[ordered[i]].Place;
            results[ordered[i]] = i + 1 < ordered.Count && place.AsSpan().SequenceEqual(Matches[ordered[i + 1]].Place)
                ? results[ordered[i + 1]]
                : change(place, ordered.Count == 1 ? Matches[ordered[i]].Node : Document.At(place));
        }

        return results;
    }

    /// <summary>As <see cref="Change"/>, for a change that has no result.</summary>
    public void ChangeEach(Action<int[]> change) => Change((place, _) =>
    {
        change(place);
        return true;
    });

    /// <summary>Drops each target that is, or is inside, another. The change would wipe it out anyway.</summary>
    public void KeepOutermost()
    {
        int[]? outer = null;
        int[] ordered = [.. InOrderOfPlace()];
        Targets.Clear();
        foreach (int target in ordered)
        {
            if (outer is null || !Matches[target].Place.AsSpan().StartsWith(outer))
            {
                outer = Matches[target].Place;
                Targets.Add(target);
            }
        }
    }

    /// <summary>Stores the document under the key in argument 1, if there was anything to change.</summary>
    public void Save(KeyEvent keyEvent)
    {
        if (Targets.Count > 0)
        {
            _context.Database.Changed(_context[1], Document, keyEvent);
        }
    }

    /// <summary>Answers with every result or, for an older path, with the last target's.</summary>
    public void Reply<T>(T[] results, Action<T> write)
    {
        if (Path.IsLegacy)
        {
            write(results[Targets[^1]]);
            return;
        }

        _context.Reply.Array(results.Length);
        Array.ForEach(results, write);
    }

    public void Reply(long?[] results) => Reply(results, result =>
    {
        if (result is { } number)
        {
            _context.Reply.Integer(number);
        }
        else
        {
            _context.Reply.Null();
        }
    });

    private List<int> InOrderOfPlace()
    {
        if (Targets.Count < 2)
        {
            return Targets;
        }

        List<int> ordered = [.. Targets];
        ordered.Sort((left, right) => Matches[left].Place.AsSpan().SequenceCompareTo(Matches[right].Place));
        return ordered;
    }
}
