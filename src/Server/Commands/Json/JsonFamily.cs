using RespLru.Configuration;
using RespLru.Engine;
using RespLru.Storage;
using RespLru.Values.Json;
using RespLru.Values.Json.Paths;

namespace RespLru.Commands.Json;

/// <summary>What the JSON commands share: how they are declared, and RedisJSON's errors.</summary>
internal static class JsonFamily
{
    public static CommandFamily Of(params Command[] commands) => new("json", AclCategories.Json, commands);

    public static Command Declare(
        string name, int arity, CommandTraits traits, KeySpec keys, string syntax, string summary,
        Action<CommandContext> handler) =>
        new(name, RedisModules.JsonSince, arity, traits, keys, syntax, summary, context =>
        {
            try
            {
                handler(context);
            }
            catch (WrongKindException)
            {
                throw new CommandException("Existing key has wrong Redis type");
            }
            catch (DocumentException refusal)
            {
                throw new CommandException(refusal.Message);
            }
        });

    public static KeyEvent Event(string name) => new(name, KeyEventClass.Module);

    /// <summary>The path at a position. A request that ends before it means the root, in the older form.</summary>
    public static JsonPath PathAt(this CommandContext context, int index) =>
        index < context.Count ? PathParser.Parse(context[index]) : JsonPath.LegacyRoot;

    /// <summary>The path at a position, as an error shows it.</summary>
    public static string QuotedPath(this CommandContext context, int index) =>
        index < context.Count ? Errors.Quote(context[index]) : ".";

    public static string Name(this JsonKind kind) => kind switch
    {
        JsonKind.Null => "null",
        JsonKind.Boolean => "boolean",
        JsonKind.Integer => "integer",
        JsonKind.Number => "number",
        JsonKind.String => "string",
        JsonKind.Array => "array",
        _ => "object",
    };

    public static CommandException NoDocument() =>
        new("ERR could not perform this operation on a key that doesn't exist");

    /// <param name="path">As <see cref="QuotedPath"/> gives it.</param>
    /// <param name="orElse">The other reason that there may be, such as <c>not an array</c>.</param>
    public static CommandException NoSuchPath(string path, string? orElse = null) =>
        new($"ERR Path '{path}' does not exist{(orElse is null ? "" : " or " + orElse)}");

    public static CommandException WrongValueType(JsonKind expected, JsonKind found) =>
        new($"WRONGTYPE wrong type of path value - expected {expected.Name()} but found {found.Name()}");
}
