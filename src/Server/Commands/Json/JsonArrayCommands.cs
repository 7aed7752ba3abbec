using RespLru.Engine;
using RespLru.Storage;
using RespLru.Values.Json;
using static RespLru.Commands.Json.JsonFamily;
using static RespLru.Engine.CommandTraits;
using static RespLru.Engine.KeySpec;

namespace RespLru.Commands.Json;

/// <summary>The commands that change arrays.</summary>
internal static class JsonArrayCommands
{
    private static readonly KeyEvent AppendEvent = Event("json.arrappend");
    private static readonly KeyEvent InsertEvent = Event("json.arrinsert");
    private static readonly KeyEvent PopEvent = Event("json.arrpop");
    private static readonly KeyEvent TrimEvent = Event("json.arrtrim");

    public static CommandFamily Family => Of(
        Declare("json.arrappend", -4, Write | DenyOom, OneKey(KeyUse.Modify), "key path value [value ...]",
            "Adds values to the end of the arrays at a path.", context => Insert(context, null, 3, AppendEvent)),
        Declare("json.arrinsert", -5, Write | DenyOom, OneKey(KeyUse.Modify), "key path index value [value ...]",
            "Puts values before an index of the arrays at a path.",
            context => Insert(context, context.Integer(3), 4, InsertEvent)),
        Declare("json.arrpop", -2, Write, OneKey(KeyUse.Take),
            "key [FORMAT <STRINGS | EXPAND1 | EXPAND>] [path [index]]",
            "Removes and gives one element, by default the last, of the arrays at a path.", Pop),
        Declare("json.arrtrim", 5, Write, OneKey(KeyUse.Take), "key path start stop",
            "Keeps only a range of the arrays at a path.", Trim));

    /// <summary>An index counted from the start, if it is given from the end.</summary>
    public static long FromStart(long index, int count) => index < 0 ? index + count : index;

    private static JsonEdit Open(CommandContext context, int pathAt = 2) =>
        JsonEdit.Open(context, pathAt, static node => node.Kind == JsonKind.Array, "not an array");

    private static void Insert(CommandContext context, long? index, int firstValueAt, KeyEvent keyEvent)
    {
        ParsedJson[] parsed =
            [.. Enumerable.Range(firstValueAt, context.Count - firstValueAt).Select(i => JsonParser.Parse(context[i]))];
        JsonNode[] values = Array.ConvertAll(parsed, value => value.Node);
        JsonEdit edit = Open(context);
        edit.Targets.ForEach(target => PositionIn(edit.Matches[target].Node.Count));
        edit.RequireRoom(parsed.Sum(value => (long)value.CodedBytes), 1 + parsed.Max(value => value.Depth));
        long?[] lengths = edit.Change<long?>((place, array) =>
        {
            int count = array.Count;
            edit.Document.InsertElements(place, PositionIn(count), values);
            return count + values.Length;
        });
        edit.Save(keyEvent);
        edit.Reply(lengths);

        int PositionIn(int count) => FromStart(index ?? count, count) is >= 0 and var position && position <= count
            ? (int)position
            : throw new CommandException("ERR index out of bounds");
    }

    private static void Pop(CommandContext context)
    {
        bool hasFormat = context.Count > 3 && context.Is(2, "FORMAT"u8);
        JsonFormat format = hasFormat ? context.FormatAt(3, "STRINGS"u8) : JsonFormat.Text;
        int pathAt = hasFormat ? 4 : 2;
        JsonEdit edit = context.Count <= pathAt + 2 ? Open(context, pathAt) : throw Errors.WrongArity(context.Command);
        long index = context.Count > pathAt + 1 && edit.Targets.Count > 0 ? context.Integer(pathAt + 1) : -1;
        byte[]?[] popped = edit.Change((place, array) =>
        {
            if (array.Count == 0)
            {
                return null;
            }

            int position = (int)Math.Clamp(FromStart(index, array.Count), 0, array.Count - 1);
            byte[] text = JsonTextWriter.TextOf(array.Child(position));
            edit.Document.Remove(place, position);
            return text;
        });
        if (Array.Exists(popped, text => text is not null))
        {
            edit.Save(PopEvent);

            // FORMAT is left out, since a replay speaks RESP2 and would refuse it.
            context.Effect("JSON.ARRPOP"u8)?.Add(context[1]).Add(context.Request, pathAt);
        }

        edit.Reply(popped, text =>
        {
            if (text is null)
            {
                context.Reply.Null();
            }
            else if (format == JsonFormat.Text)
            {
                context.Reply.Bulk(text);
            }
            else
            {
                context.Reply.WriteExpanded(JsonParser.Parse(text).Node, format);
            }
        });
    }

    private static void Trim(CommandContext context)
    {
        long start = context.Integer(3);
        long stop = context.Integer(4);
        JsonEdit edit = Open(context);
        long?[] lengths = edit.Change<long?>((place, array) =>
        {
            int count = array.Count;
            int first = (int)Math.Clamp(FromStart(start, count), 0, count);
            int last = (int)Math.Min(Math.Max(FromStart(stop, count), 0), count - 1);
            int kept = Math.Max(0, last + 1 - first);
            if (first + kept < count)
            {
                edit.Document.Remove(place, first + kept, count - first - kept);
            }

            if (first > 0)
            {
                edit.Document.Remove(place, 0, first);
            }

            return kept;
        });
        edit.Save(TrimEvent);
        edit.Reply(lengths);
    }
}
