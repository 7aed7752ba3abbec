using RespLru.Engine;

namespace RespLru.Commands.Operations;

/// <summary>Ways of reading arguments that the operational commands share.</summary>
internal static class OperationArguments
{
    /// <summary>The arguments from a position on, as text.</summary>
    public static IEnumerable<string> TextsFrom(this CommandContext context, int first) =>
        Enumerable.Range(first, context.Count - first).Select(context.Text);

    /// <summary>Refuses a subcommand with more words than its optional arguments allow.</summary>
    public static void AllowAtMost(this CommandContext context, int words)
    {
        if (context.Count > words)
        {
            throw Errors.SubcommandSyntax(context.Request);
        }
    }

    /// <summary>True for the first keyword, and false for the second.</summary>
    public static bool Either(
        this CommandContext context,
        int index,
        ReadOnlySpan<byte> first,
        ReadOnlySpan<byte> second,
        string? error = null) =>
        context.Is(index, first)
        || (context.Is(index, second) ? false : throw (error is null ? Errors.Syntax() : new CommandException(error)));
}
