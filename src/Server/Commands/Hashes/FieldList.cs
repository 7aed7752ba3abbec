using RespLru.Engine;

namespace RespLru.Commands.Hashes;

/// <summary>Where the words after <c>FIELDS numfields</c> start and end in a request. The default is none.</summary>
internal readonly record struct FieldList(int First, int End)
{
    public const string Syntax = "FIELDS numfields field [field ...]";

    private const string BadCountText = "ERR Number of fields must be a positive integer";

    public int Count => End - First;

    /// <summary>Reads a list that must start at a position and end the request.</summary>
    public static FieldList ToEnd(CommandContext context, int keyword, string badCountText = BadCountText)
    {
        if (!context.Is(keyword, "fields"u8))
        {
            throw new CommandException("ERR Mandatory argument FIELDS is missing or not at the right position");
        }

        var fields = new FieldList(keyword + 2, context.Count);
        return context.Integer(keyword + 1, 1, long.MaxValue, badCountText) == fields.Count
            ? fields
            : throw new CommandException("ERR The `numfields` parameter must match the number of arguments");
    }

    public static CommandException UnknownOption(CommandContext context, int index) =>
        new($"ERR unknown argument: {Errors.Quote(context[index])}");

    /// <summary>Reads the list whose keyword stands among other options. This one must still be none.</summary>
    public FieldList ThenAmongOptions(CommandContext context, int keyword, int wordsEach, string badCountText)
    {
        if (this != default)
        {
            throw new CommandException("ERR FIELDS keyword specified multiple times");
        }

        int first = keyword + 2;
        long words = first <= context.Count ? context.Integer(keyword + 1, 1, int.MaxValue, badCountText) : 1;
        return words * wordsEach <= context.Count - first
            ? new FieldList(first, first + ((int)words * wordsEach))
            : throw new CommandException("ERR wrong number of arguments");
    }

    public FieldList Required() => this != default ? this : throw new CommandException("ERR missing FIELDS argument");
}
