using RespLru.Engine;
using RespLru.Storage;
using RespLru.Text;
using RespLru.Values.Json;
using RespLru.Values.Json.Paths;
using static RespLru.Commands.Json.JsonFamily;
using static RespLru.Engine.CommandTraits;
using static RespLru.Engine.KeySpec;

namespace RespLru.Commands.Json;

/// <summary>The commands that set, merge and remove values of any type.</summary>
internal static class JsonWriteCommands
{
    private const int WordsPerAssignment = 3;

    private static readonly KeyEvent SetEvent = Event("json.set");
    private static readonly KeyEvent SetManyEvent = Event("json.mset");
    private static readonly KeyEvent MergeEvent = Event("json.merge");
    private static readonly KeyEvent DeleteEvent = Event("json.del");
    private static readonly KeyEvent ClearEvent = Event("json.clear");

    public static CommandFamily Family => Of(
        Declare("json.set", -4, Write | DenyOom, OneKey(KeyUse.Update),
            "key path value [NX | XX] [FPHA <FP16 | BF16 | FP32 | FP64>]",
            "Sets the values at a path, or adds a member to an object.", Set),
        Declare("json.mset", -4, Write | DenyOom, KeyRange(1, -1, KeyUse.Update, WordsPerAssignment),
            "key path value [key path value ...]", "Sets values in several documents.", SetMany),
        Declare("json.merge", 4, Write | DenyOom, OneKey(KeyUse.Update), "key path value",
            "Applies a merge patch (RFC 7396) to the values at a path.", Merge),
        Declare("json.del", -2, Write, OneKey(KeyUse.Delete), "key [path]", "Removes the values at a path.", Delete),
        Declare("json.forget", -2, Write, OneKey(KeyUse.Delete), "key [path]", "Is JSON.DEL.", Delete),
        Declare("json.clear", -2, Write, OneKey(KeyUse.Update), "key [path]",
            "Empties arrays and objects, and sets numbers to 0.", Clear));

    private static void Set(CommandContext context)
    {
        bool mayReplace = true;
        bool mayAdd = true;
        FloatPrecision precision = FloatPrecision.AsGiven;
        for (int i = 4; i < context.Count; i++)
        {
            if (mayReplace && mayAdd && (context.Is(i, "NX"u8) || context.Is(i, "XX"u8)))
            {
                (mayAdd, mayReplace) = (context.Is(i, "NX"u8), context.Is(i, "XX"u8));
            }
            else
            {
                precision = context.Is(i, "FPHA"u8) ? PrecisionAt(context, ++i) : throw Errors.Syntax();
            }
        }

        var assignment = new JsonAssignment(context, 1, new PathBudget(), precision)
        {
            MayReplace = mayReplace,
            MayAdd = mayAdd,
        };
        Confirm(context, assignment.Apply(assignment.Open(), SetEvent) is not null);
    }

    private static FloatPrecision PrecisionAt(CommandContext context, int index) =>
        index >= context.Count ? throw Errors.WrongArity(context.Command)
        : context.Is(index, "FP16"u8) ? FloatPrecision.FP16
        : context.Is(index, "BF16"u8) ? FloatPrecision.BF16
        : context.Is(index, "FP32"u8) ? FloatPrecision.FP32
        : context.Is(index, "FP64"u8) ? FloatPrecision.FP64
        : throw new CommandException("ERR invalid FPHA type");

    private static void Merge(CommandContext context)
    {
        var assignment = new JsonAssignment(context, 1, new PathBudget()) { IsPatch = true };
        Confirm(context, assignment.Apply(assignment.Open(), MergeEvent) is not null);
    }

    // Every assignment is checked before any is made. An earlier one can still take away a later one's path, and
    // then, as in RedisJSON, the others are made and the reply is null.
    private static void SetMany(CommandContext context)
    {
        if (context.Count % WordsPerAssignment != 1)
        {
            throw Errors.WrongArity(context.Command);
        }

        var budget = new PathBudget();
        List<JsonAssignment> assignments = [];
        Dictionary<byte[], JsonValue?> documents = new(ByteStringComparer.Instance);
        for (int i = 1; i < context.Count; i += WordsPerAssignment)
        {
            assignments.Add(new JsonAssignment(context, i, budget));
            JsonValue? document = context.Database.Write<JsonValue>(context[i]);
            documents[context[i].ToArray()] = document;
            assignments[^1].Check(document);
        }

        context.Keyspace.Evictor.Require(documents.Count, documents.Values.Count(document => document is null),
            assignments.Sum(assignment => (long)assignment.CodedBytes));
        bool madeAll = true;
        foreach (JsonAssignment assignment in assignments)
        {
            madeAll &= TryApply(context, assignment, documents);
        }

        Confirm(context, madeAll);
    }

    private static bool TryApply(
        CommandContext context, JsonAssignment assignment, Dictionary<byte[], JsonValue?> documents)
    {
        int keyAt = assignment.KeyAt;
        byte[] key = context[keyAt].ToArray();
        try
        {
            if (assignment.Apply(documents[key], SetManyEvent) is not { } changed)
            {
                return false;
            }

            // Whoever replays the command might not fail where we do, so each assignment is its own effect.
            documents[key] = changed;
            context.Effect("JSON.MSET"u8)?.Add(key).Add(context[keyAt + 1]).Add(context[keyAt + 2]);
            return true;
        }
        catch (Exception refusal) when (refusal is DocumentException or NoRoomException)
        {
            return false;
        }
    }

    private static void Confirm(CommandContext context, bool isDone)
    {
        if (isDone)
        {
            context.Reply.Ok();
        }
        else
        {
            context.Reply.Null();
        }
    }

    private static void Delete(CommandContext context)
    {
        if (context.Database.Write<JsonValue>(context[1]) is not { } document)
        {
            context.Reply.Integer(0);
            return;
        }

        var edit = new JsonEdit(context, document, context.PathAt(2), new PathBudget());
        edit.KeepOutermost();
        if (!edit.Path.IsRoot)
        {
            edit.ChangeEach(place => document.Remove(place.AsSpan(..^1), place[^1]));
        }

        // As in RedisJSON, the key goes with the last entry of its root.
        if (edit.Path.IsRoot || (edit.Targets.Count > 0 && document.Root.Count == 0))
        {
            context.Database.OpenStored(context[1]).Delete(DeleteEvent);
        }
        else
        {
            edit.Save(DeleteEvent);
        }

        context.Reply.Integer(edit.Targets.Count);
    }

    private static void Clear(CommandContext context)
    {
        if (context.Count > 3)
        {
            throw Errors.WrongArity(context.Command);
        }

        var edit = JsonEdit.Open(
            context, 2, static node => node.IsNumeric ? node.Number.Real != 0 : node.Count > 0, unsuited: null);
        edit.KeepOutermost();
        edit.ChangeEach(place => edit.Document.Replace(place, edit.Document.At(place) is { IsContainer: true } old
            ? JsonNode.Empty(old.IsObject)
            : JsonNode.Of(JsonNumber.OfInteger(0))));
        edit.Save(ClearEvent);
        context.Reply.Integer(edit.Targets.Count);
    }
}
