namespace RespLru.Engine;

/// <summary>Something that a command gained after it first came, which an older <c>redis-version</c> refuses.</summary>
/// <param name="Since">The version of Redis that brought it.</param>
internal sealed record LaterOption(string Since)
{
    /// <summary>Words that the handler then does not know, so that it fails on them as the older Redis did.</summary>
    public string[] Words { get; private init; } = [];

    /// <summary>Gives the older Redis's error for a request that uses the option, and null for any other.</summary>
    public Func<CommandContext, string?>? Refusal { get; private init; }

    /// <summary>
    /// Keywords, or marks within a word. The handler must ask its context, with <c>Is</c> or <c>MayUse</c>.
    /// </summary>
    public static LaterOption Keywords(string since, params string[] words) => new(since) { Words = words };

    /// <summary>Arguments past the number of words, name included, that the command once took at most.</summary>
    public static LaterOption WordsPast(string since, int most) =>
        new(since) { Refusal = context => context.Count > most ? Errors.WrongArityText(context.Command) : null };

    /// <summary>Any other new form of a request.</summary>
    public static LaterOption Form(string since, Func<CommandContext, bool> isUsed, string error = Errors.SyntaxText) =>
        new(since) { Refusal = context => isUsed(context) ? error : null };
}
