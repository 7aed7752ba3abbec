using RespLru.Engine;
using RespLru.Storage;
using RespLru.Text;
using RespLru.Values;
using RespLru.Values.Json;
using RespLru.Values.Json.Paths;
using static RespLru.Commands.Json.JsonFamily;
using static RespLru.Engine.CommandTraits;
using static RespLru.Engine.KeySpec;

namespace RespLru.Commands.Json;

/// <summary>The commands that answer with JSON text.</summary>
internal static class JsonGetCommands
{
    public static CommandFamily Family => Of(
        Declare("json.get", -2, ReadOnly, OneKey(KeyUse.Read),
            "key [INDENT indent] [NEWLINE newline] [SPACE space] [FORMAT <STRING | EXPAND1 | EXPAND>]"
            + " [path [path ...]]",
            "Gives the values at paths as JSON text.", Get),
        Declare("json.mget", -3, ReadOnly, KeyRange(1, -2, KeyUse.Read), "key [key ...] path",
            "Gives the values at one path in several documents.", GetMany));

    private static void Get(CommandContext context)
    {
        var reply = new JsonReply(context);
        List<int> pathsAt = ReadOptions(context, reply.Text, out JsonFormat format);
        if (context.Database.Read<JsonValue>(context[1]) is not { } document)
        {
            context.Reply.Null();
            return;
        }

        var budget = new PathBudget();
        if (format != JsonFormat.Text)
        {
            context.Reply.Array(Math.Max(1, pathsAt.Count));
            foreach (int at in pathsAt.DefaultIfEmpty(context.Count))
            {
                reply.WriteExpanded(context.PathAt(at).Find(document, budget), format);
            }

            return;
        }

        reply.BeginBulk();
        if (pathsAt.Count > 1)
        {
            // One path in the newer form puts every answer in that form.
            bool isLegacy = pathsAt.TrueForAll(at => context.PathAt(at).IsLegacy);
            HashSet<byte[]> written = new(ByteStringComparer.Instance);
            reply.Text.Open(isObject: true);
            foreach (int at in pathsAt.Where(at => written.Add(context[at].ToArray())))
            {
                reply.Text.NextMember(context[at]);
                WriteMatches(at, isLegacy);
            }

            reply.Text.Close(isObject: true);
        }
        else
        {
            WriteMatches(pathsAt.Count == 1 ? pathsAt[0] : context.Count, mayBeLegacy: true);
        }

        reply.EndBulk();

        void WriteMatches(int at, bool mayBeLegacy)
        {
            JsonPath path = context.PathAt(at);
            List<JsonMatch> matches = path.Find(document, budget);
            bool onlyFirst = mayBeLegacy && path.IsLegacy;
            reply.WriteMatches(
                onlyFirst && matches.Count == 0 ? throw NoSuchPath(context.QuotedPath(at)) : matches, onlyFirst);
        }
    }

    /// <summary>Sets the layout, and gives the positions of the other words, which are paths.</summary>
    private static List<int> ReadOptions(CommandContext context, JsonTextWriter text, out JsonFormat format)
    {
        List<int> pathsAt = new(1);
        format = JsonFormat.Text;
        for (int i = 2; i < context.Count; i++)
        {
            if (context.Is(i, "INDENT"u8))
            {
                text.Indent = ValueAt(++i);
            }
            else if (context.Is(i, "NEWLINE"u8))
            {
                text.Newline = ValueAt(++i);
            }
            else if (context.Is(i, "SPACE"u8))
            {
                text.Space = ValueAt(++i);
            }
            else if (context.Is(i, "FORMAT"u8))
            {
                format = context.FormatAt(++i, "STRING"u8);
            }
            else if (!context.Is(i, "NOESCAPE"u8))
            {
                // Older clients send NOESCAPE to ask for what is always so: letters outside ASCII stay as they are.
                pathsAt.Add(i);
            }
        }

        return pathsAt;

        byte[] ValueAt(int index) =>
            index < context.Count ? context[index].ToArray() : throw Errors.WrongArity(context.Command);
    }

    private static void GetMany(CommandContext context)
    {
        JsonPath path = context.PathAt(context.Count - 1);
        var reply = new JsonReply(context);
        var budget = new PathBudget();
        context.Reply.Array(context.Count - 2);
        for (int i = 1; i < context.Count - 1; i++)
        {
            Entry entry = context.Database.Open(context[i], Access.Read);
            if (entry.Exists && entry.Kind == ValueKind.Json
                && path.Find((JsonValue)entry.Collection(), budget) is var matches
                && (matches.Count > 0 || !path.IsLegacy))
            {
                reply.BeginBulk();
                reply.WriteMatches(matches, path.IsLegacy);
                reply.EndBulk();
            }
            else
            {
                context.Reply.Null();
            }
        }
    }
}
