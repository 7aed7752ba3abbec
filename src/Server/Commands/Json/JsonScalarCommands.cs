using RespLru.Engine;
using RespLru.Protocol;
using RespLru.Storage;
using RespLru.Values.Json;
using static RespLru.Commands.Json.JsonFamily;
using static RespLru.Engine.CommandTraits;
using static RespLru.Engine.KeySpec;

namespace RespLru.Commands.Json;

/// <summary>The commands that change numbers, strings and booleans.</summary>
internal static class JsonScalarCommands
{
    private static readonly KeyEvent AppendEvent = Event("json.strappend");
    private static readonly KeyEvent ToggleEvent = Event("json.toggle");

    public static CommandFamily Family => Of(
        Arithmetic("json.numincrby", "Adds to the numbers at a path.",
            static (left, right) => (Int128)left + right, static (left, right) => left + right),
        Arithmetic("json.nummultby", "Multiplies the numbers at a path.",
            static (left, right) => (Int128)left * right, static (left, right) => left * right),
        Arithmetic("json.numpowby", "Raises the numbers at a path to a power.", Power, Math.Pow),
        Declare("json.strappend", -3, Write | DenyOom, OneKey(KeyUse.Modify), "key [path] value",
            "Adds a JSON string to the end of the strings at a path.", Append),
        Declare("json.toggle", 3, Write, OneKey(KeyUse.Modify), "key path", "Flips the booleans at a path.", Toggle));

    private static Command Arithmetic(
        string name, string summary, Func<long, long, Int128> onIntegers, Func<double, double, double> onDoubles)
    {
        var operation = new Operation(onIntegers, onDoubles, Event(name));
        return Declare(
            name, 4, Write, OneKey(KeyUse.Modify), "key path value", summary, context => Compute(context, operation));
    }

    private static void Compute(CommandContext context, Operation operation)
    {
        var edit = JsonEdit.Open(context, 2, static node => node.IsNumeric, "does not contains a number");
        JsonNumber operand = JsonParser.Parse(context[3]).Node is { IsNumeric: true } parsed
            ? parsed.Number
            : throw new CommandException("ERR bad input number");

        // An overflow anywhere must leave every number as it was.
        foreach (int target in edit.Targets)
        {
            operation.Apply(edit.Matches[target].Node.Number, operand);
        }

        JsonNumber?[] results = edit.Change<JsonNumber?>((place, node) =>
        {
            JsonNumber result = operation.Apply(node.Number, operand);
            edit.Document.Replace(place, JsonNode.Of(result));
            return result;
        });
        edit.Save(operation.Event);
        if (context.Reply.IsResp3)
        {
            WriteNumbers(context.Reply, results);
        }
        else
        {
            WriteText(context.Reply, edit.Path.IsLegacy ? [results[edit.Targets[^1]]] : results, !edit.Path.IsLegacy);
        }
    }

    private static void WriteNumbers(ReplyWriter reply, JsonNumber?[] results)
    {
        reply.Array(results.Length);
        foreach (JsonNumber? result in results)
        {
            if (result is { } number)
            {
                reply.WriteNumber(number);
            }
            else
            {
                reply.Null();
            }
        }
    }

    // Not through JsonReply, whose limit could refuse a change that has been made.
    private static void WriteText(ReplyWriter reply, JsonNumber?[] results, bool asArray)
    {
        var text = new JsonBuffer(JsonNumber.MaxTextLength);
        Span<byte> digits = stackalloc byte[JsonNumber.MaxTextLength];
        text.Write(asArray ? "["u8 : []);
        for (int i = 0; i < results.Length; i++)
        {
            text.Write(i > 0 ? ","u8 : []);
            text.Write(results[i] is { } number ? number.Format(digits) : "null"u8);
        }

        text.Write(asArray ? "]"u8 : []);
        reply.Bulk(text.Written);
    }

    /// <summary>The power, or some number outside 64 bits if it is not an integer within them.</summary>
    private static Int128 Power(long value, long exponent)
    {
        // Only 0, 1 and -1 survive more steps than this, and for them only the exponent's parity matters.
        const int MaxSteps = 64;
        Int128 result = exponent < 0 ? Int128.MaxValue : 1;
        for (long i = Math.Min(exponent, MaxSteps + (exponent % 2)); i > 0 && result == (long)result; i--)
        {
            result *= value;
        }

        return result;
    }

    private static void Append(CommandContext context)
    {
        if (context.Count > 4)
        {
            throw Errors.WrongArity(context.Command);
        }

        var edit = JsonEdit.Open(
            context, context.Count == 4 ? 2 : context.Count, static node => node.Kind == JsonKind.String,
            "not a string");
        JsonNode suffix = JsonParser.Parse(context[context.Count - 1]).Node;
        if (suffix.Kind != JsonKind.String)
        {
            throw WrongValueType(JsonKind.String, suffix.Kind);
        }

        edit.RequireRoom(suffix.Text.Length, depth: 0);
        long?[] lengths = edit.Change<long?>((place, node) =>
        {
            int length = node.Text.Length + suffix.Text.Length;
            edit.Document.AppendText(place, suffix.Text);
            return length;
        });
        edit.Save(AppendEvent);
        edit.Reply(lengths);
    }

    private static void Toggle(CommandContext context)
    {
        var edit = JsonEdit.Open(context, 2, static node => node.Kind == JsonKind.Boolean, "not a bool");
        long?[] results = edit.Change<long?>((place, node) =>
        {
            bool flipped = node.Tag == JsonTag.False;
            edit.Document.Replace(place, JsonNode.Of(flipped));
            return flipped ? 1 : 0;
        });
        edit.Save(ToggleEvent);
        if (edit.Path.IsLegacy)
        {
            context.Reply.Bulk(results[edit.Targets[^1]] == 1 ? "true"u8 : "false"u8);
        }
        else
        {
            edit.Reply(results);
        }
    }

    /// <summary>Two signed 64-bit integers give an integer. Any other pair gives a double.</summary>
    private sealed record Operation(
        Func<long, long, Int128> OnIntegers, Func<double, double, double> OnDoubles, KeyEvent Event)
    {
        public JsonNumber Apply(JsonNumber left, JsonNumber right)
        {
            if (left.IsInt64 && right.IsInt64)
            {
                Int128 whole = OnIntegers((long)left.Whole, (long)right.Whole);
                return whole == (long)whole
                    ? JsonNumber.OfInteger(whole)
                    : throw new CommandException("ERR numeric overflow");
            }

            double real = OnDoubles(left.Real, right.Real);
            return double.IsFinite(real)
                ? JsonNumber.OfDouble(real)
                : throw new CommandException("ERR result is not a number");
        }
    }
}
