namespace RespLru.Security;

/// <summary>A user cannot be given a name or a rule. The message is Redis's, and never repeats the rule.</summary>
internal sealed class AclRuleException(string cause) : Exception(cause)
{
    /// <summary>The rule at fault, if there is one. It may hold a password.</summary>
    public string? Rule { get; set; }

    /// <summary>That rule's place among the user's rules, from 1. A selector counts as one.</summary>
    public int RuleNumber { get; set; }

    /// <summary>The first word of a selector that is never closed, if that is the fault.</summary>
    public string? OpenSelector { get; init; }

    /// <summary>
    /// For a log. It names only a rule about commands, since any other may be a password, or a piece of one.
    /// </summary>
    public string WithoutSecrets => Rule is ['+' or '-', ..] && Rule.All(letter => letter is > ' ' and <= '~')
        ? $"Error in applying operation '{Rule[..Math.Min(Rule.Length, 64)]}': {Message}"
        : Rule is null ? Message : $"{Message} (rule {RuleNumber} after the user's name)";

    public static AclRuleException Syntax() => new("Syntax error");
}
