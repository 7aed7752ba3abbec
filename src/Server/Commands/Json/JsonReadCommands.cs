using RespLru.Configuration;
using RespLru.Engine;
using RespLru.Protocol;
using RespLru.Values.Json;
using RespLru.Values.Json.Paths;
using static RespLru.Commands.Json.JsonFamily;
using static RespLru.Engine.CommandTraits;
using static RespLru.Engine.KeySpec;

namespace RespLru.Commands.Json;

/// <summary>The commands that tell something of each value at a path.</summary>
/// <remarks>RedisJSON has no one rule for a missing key or path, so each command spells out its own.</remarks>
internal static class JsonReadCommands
{
    public static CommandFamily Family => Of(
        Reader("json.type", "Gives the types of the values at a path.", Type),
        Reader("json.strlen", "Gives the lengths, in bytes, of the strings at a path.", StringLength),
        Reader("json.arrlen", "Gives the lengths of the arrays at a path.", ArrayLength),
        Reader("json.objlen", "Counts the members of the objects at a path.", ObjectLength),
        Reader("json.objkeys", "Gives the names in the objects at a path.", ObjectKeys),
        Reader("json.resp", "Gives the values at a path as nested RESP arrays.", AsResp),
        Declare("json.arrindex", -4, ReadOnly, OneKey(KeyUse.Read), "key path value [start [stop]]",
            "Finds a value in the arrays at a path.", IndexOf),
        Command.Container("json.debug", RedisModules.JsonSince, "Tells how JSON is stored."),
        Declare("json.debug|memory", -3, ReadOnly, KeyRange(2, 2, KeyUse.Read), "key [path]",
            "Gives the bytes that the values at a path take.", Memory));

    private static Command Reader(string name, string summary, Action<Query> answer) =>
        Declare(name, -2, ReadOnly, OneKey(KeyUse.Read), "key [path]", summary, context => answer(new(context, 1)));

    private static void Type(Query query)
    {
        if (query.Reply.IsResp3)
        {
            query.Reply.Array(1);
        }

        if (query.Document is null || query.LacksLegacyMatch)
        {
            query.Reply.Null();
        }
        else
        {
            query.Answer(null, node => query.Reply.Bulk(node.Kind.Name()));
        }
    }

    private static void StringLength(Query query)
    {
        if (query.HasDocumentOrAnswersNull(NoDocument))
        {
            query.Answer(JsonKind.String, text => query.Reply.Integer(text.Text.Length));
        }
    }

    private static void ArrayLength(Query query)
    {
        if (query.HasDocumentOrAnswersNull(NoDocument))
        {
            query.Answer(JsonKind.Array, array => query.Reply.Integer(array.Count), "not an array");
        }
    }

    private static void ObjectLength(Query query)
    {
        if (query.LacksLegacyMatch)
        {
            query.Reply.Null();
        }
        else if (query.HasDocumentOrAnswersNull(() => query.NoSuchPath("not an object")))
        {
            query.Answer(JsonKind.Object, members => query.Reply.Integer(members.Count));
        }
    }

    private static void ObjectKeys(Query query)
    {
        if (query.LacksLegacyMatch)
        {
            query.Reply.Null();
        }
        else if (query.HasDocumentOrAnswersNull(NoDocument))
        {
            var limit = new JsonReply(query.Context);
            query.Answer(JsonKind.Object, node => WriteNames(query.Reply, node, limit), "not an object");
        }
    }

    private static void WriteNames(ReplyWriter reply, JsonNode node, JsonReply limit)
    {
        reply.Array(node.Count);
        for (JsonChildren members = node.Children(); members.MoveNext();)
        {
            limit.RequireRoom(members.Name.Length);
            reply.Bulk(members.Name);
        }
    }

    private static void AsResp(Query query)
    {
        if (query.Document is null)
        {
            query.Reply.Null();
            return;
        }

        var limit = new JsonReply(query.Context);
        query.Answer(null, node =>
        {
            query.Reply.WriteBracketed(node);
            limit.RequireRoom(0);
        });
    }

    private static void IndexOf(CommandContext context)
    {
        long start = context.Count > 4 ? context.Integer(4) : 0;
        long stop = context.Count > 5 ? context.Integer(5) : 0;
        JsonNode sought = JsonParser.Parse(context[3]).Node;
        Query query = context.Count <= 6 ? new Query(context, 1) : throw Errors.WrongArity(context.Command);
        if (query.Document is null)
        {
            throw query.NoSuchPath();
        }

        var comparer = new JsonComparer(query.Budget) { SeparatesIntegers = true };
        query.Answer(JsonKind.Array, array =>
        {
            // The stop is exclusive, but 0 stands for the end.
            int count = array.Count;
            long end = stop == 0 ? count : JsonArrayCommands.FromStart(stop, count);
            long first = Math.Clamp(JsonArrayCommands.FromStart(start, count), 0, Math.Max(0, count - 1));
            JsonChildren elements = array.Children((int)first);
            bool isFound = false;
            while (!isFound && elements.MoveNext() && elements.Position < end)
            {
                isFound = comparer.AreEqual(sought, elements.Current);
            }

            context.Reply.Integer(isFound ? elements.Position : -1);
        });
    }

    private static void Memory(CommandContext context)
    {
        var query = new Query(context, 2);
        if (query.Document is not { } document)
        {
            query.Reply.Output.Write(query.Path.IsLegacy ? ":0\r\n"u8 : "*0\r\n"u8);
            return;
        }

        query.Answer(null, node =>
        {
            long bytes = query.Path.IsRoot ? document.MemoryUsage : document.SizeOf(node);
            query.Budget.Spend(query.Path.IsStatic ? 0 : bytes / 8);
            query.Reply.Integer(bytes);
        });
    }

    /// <summary>A key, and what the path after it finds there.</summary>
    private sealed class Query
    {
        private readonly int _pathAt;
        private readonly List<JsonMatch> _matches;

        public Query(CommandContext context, int keyAt)
        {
            (Context, _pathAt) = (context, keyAt + 1);
            Document = context.Database.Read<JsonValue>(context[keyAt]);
            Path = context.PathAt(_pathAt);
            _matches = Document is null ? [] : Path.Find(Document, Budget);
        }

        public CommandContext Context { get; }

        public ReplyWriter Reply => Context.Reply;

        public JsonValue? Document { get; }

        public JsonPath Path { get; }

        public PathBudget Budget { get; } = new();

        public bool LacksLegacyMatch => Path.IsLegacy && _matches.Count == 0;

        public CommandException NoSuchPath(string? orElse = null) =>
            JsonFamily.NoSuchPath(Context.QuotedPath(_pathAt), orElse);

        /// <summary>A missing key is answered with null for an older path, and with an error for JSONPath.</summary>
        public bool HasDocumentOrAnswersNull(Func<CommandException> error)
        {
            if (Document is null)
            {
                _ = Path.IsLegacy ? true : throw error();
                Reply.Null();
            }

            return Document is not null;
        }

        /// <summary>Answers for each match, with null for another kind. An older path gets its first.</summary>
        /// <param name="kind">What the command applies to. Null means every kind.</param>
        /// <param name="write">Writes the answer for one value.</param>
        /// <param name="unsuited">Ends the error for an older path that finds another kind.</param>
        public void Answer(JsonKind? kind, Action<JsonNode> write, string? unsuited = null)
        {
            if (Path.IsLegacy)
            {
                JsonNode first = _matches.Count > 0 ? _matches[0].Node : throw NoSuchPath();
                write(kind is not { } wanted || first.Kind == wanted ? first
                    : throw (unsuited is null ? WrongValueType(wanted, first.Kind) : NoSuchPath(unsuited)));
                return;
            }

            Reply.Array(_matches.Count);
            foreach (JsonMatch match in _matches)
            {
                if (kind is null || match.Node.Kind == kind)
                {
                    write(match.Node);
                }
                else
                {
                    Reply.Null();
                }
            }
        }
    }
}
