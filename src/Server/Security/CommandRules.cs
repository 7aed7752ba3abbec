using System.Text;
using RespLru.Engine;
using RespLru.Protocol;

namespace RespLru.Security;

/// <summary>Which commands a selector allows. It never changes once made.</summary>
/// <remarks>
/// The rules are kept as they were written, for ACL LIST, and are worked out once into a flag for each command.
/// </remarks>
internal sealed class CommandRules
{
    // By Command.Id. Null when there are no rules.
    private readonly bool[]? _allowed;

    // For a command that is not allowed as a whole, the first arguments with which it is: +select|0.
    private readonly Dictionary<int, List<byte[]>> _firstArguments = [];

    private CommandRules(bool startsFromAll) => StartsFromAll = startsFromAll;

    /// <param name="commands">The commands that the rules name.</param>
    /// <param name="startsFromAll">Whether they follow <c>+@all</c> or <c>-@all</c>.</param>
    /// <param name="rules">Rules that <see cref="TargetOf"/> has accepted. A later one overrides an earlier.</param>
    public CommandRules(CommandTable commands, bool startsFromAll, IReadOnlyList<CommandRule> rules)
    {
        (StartsFromAll, Rules) = (startsFromAll, rules);
        _allowed = new bool[commands.All.Count];
        Array.Fill(_allowed, startsFromAll);
        foreach (CommandRule rule in rules)
        {
            (IEnumerable<Command> named, string? firstArgument) = TargetOf(commands, rule);
            foreach (Command command in named)
            {
                if (firstArgument is null)
                {
                    _allowed[command.Id] = rule.Allows;
                    _firstArguments.Remove(command.Id);
                }
                else
                {
                    _firstArguments.TryAdd(command.Id, []);
                    _firstArguments[command.Id].Add(Encoding.Latin1.GetBytes(firstArgument));
                }
            }
        }
    }

    public static CommandRules All { get; } = new(startsFromAll: true);

    public static CommandRules None { get; } = new(startsFromAll: false);

    public bool StartsFromAll { get; }

    public IReadOnlyList<CommandRule> Rules { get; } = [];

    public bool AllowsAll => StartsFromAll && Rules.Count == 0;

    public IEnumerable<string> Words =>
        Rules.Select(rule => (rule.Allows ? "+" : "-") + rule.Target).Prepend(StartsFromAll ? "+@all" : "-@all");

    /// <summary>The commands that a rule names, and the first argument to which it is limited, if any.</summary>
    /// <exception cref="AclRuleException">It names nothing.</exception>
    public static (IEnumerable<Command> Commands, string? FirstArgument) TargetOf(
        CommandTable commands, CommandRule rule)
    {
        string target = rule.Target;
        if (target.StartsWith('@'))
        {
            AclCategories category = AclCategory.Find(target[1..]);
            return category == AclCategories.None
                ? throw Unknown()
                : (commands.All.Where(command => (command.Categories & category) != 0), null);
        }

        if (commands.FindDeclared(Encoding.Latin1.GetBytes(target)) is { } whole)
        {
            return ([whole, .. whole.Subcommands?.Commands ?? []], null);
        }

        int bar = target.LastIndexOf('|');
        Command? owner = rule.Allows && bar > 0 ? commands.FindDeclared(Encoding.Latin1.GetBytes(target[..bar])) : null;

        // Redis has more forms of DEBUG than we do, and takes any word for one, so rules written for it must load.
        return owner is null ? throw Unknown()
            : owner.Parent is not null
                ? throw new AclRuleException("Allowing first-arg of a subcommand is not supported")
            : bar == target.Length - 1 || RuleText.HasBlank(target) ? throw AclRuleException.Syntax()
            : owner.Subcommands is not null && !owner.Has(CommandTraits.Debug) ? throw Unknown()
            : ([owner], target[(bar + 1)..]);

        static AclRuleException Unknown() => new("Unknown command or category name in ACL");
    }

    public bool Allows(Command command, Request request) =>
        (_allowed?[command.Id] ?? StartsFromAll) || command.Has(CommandTraits.NoAuth)
        || AllowsFirstArgument(command, request);

    private bool AllowsFirstArgument(Command command, Request request) =>
        request.Count > 1 && _firstArguments.TryGetValue(command.Id, out List<byte[]>? allowed)
        && IsAmong(allowed, request[1]);

    private static bool IsAmong(List<byte[]> words, ReadOnlySpan<byte> argument)
    {
        foreach (byte[] word in words)
        {
            if (Ascii.EqualsIgnoreCase(word, argument) || argument.SequenceEqual(word))
            {
                return true;
            }
        }

        return false;
    }
}

/// <summary>A rule such as <c>+get</c>, <c>-config|set</c> or <c>+@read</c>.</summary>
/// <param name="Allows">True for a plus.</param>
/// <param name="Target">What follows the sign, in lower case.</param>
internal readonly record struct CommandRule(bool Allows, string Target);
