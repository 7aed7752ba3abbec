using RespLru.Engine;

namespace RespLru.Security;

/// <summary>Applies rules about commands, keys and channels to a copy of a selector.</summary>
internal sealed class SelectorBuilder
{
    private readonly CommandTable _commands;

    // Whether each target is allowed, in the order of the rules that still matter.
    private readonly OrderedDictionary<string, bool> _commandRules = [];
    private bool _startsFromAll;

    // Null stands for all.
    private OrderedDictionary<string, KeyRights>? _keys;
    private OrderedDictionary<string, KeyRights>? _channels;

    public SelectorBuilder(CommandTable commands, Selector start)
    {
        _commands = commands;
        _startsFromAll = start.Commands.StartsFromAll;
        foreach (CommandRule rule in start.Commands.Rules)
        {
            _commandRules[rule.Target] = rule.Allows;
        }

        (_keys, _channels) = (Copy(start.Keys), Copy(start.Channels));
    }

    /// <exception cref="AclRuleException">The rule is wrong, or is not one of a selector's.</exception>
    public void Apply(string rule)
    {
        string lower = RuleText.ToLower(rule);
        switch (lower)
        {
            case "allkeys" or "~*":
                _keys = null;
                break;
            case "resetkeys":
                _keys = [];
                break;
            case "allchannels" or "&*":
                _channels = null;
                break;
            case "resetchannels":
                _channels = [];
                break;
            case "allcommands" or "+@all" or "nocommands" or "-@all":
                _startsFromAll = lower is "allcommands" or "+@all";
                _commandRules.Clear();
                break;
            case ['~' or '%', ..]:
                AddKeys(rule, lower);
                break;
            case ['&', ..]:
                Add(_channels ?? throw AfterAll("channels", "channels"), rule[1..], KeyRights.Both);
                break;
            case ['+' or '-', ..]:
                AddCommands(new CommandRule(lower[0] == '+', lower[1..]));
                break;
            default:
                throw AclRuleException.Syntax();
        }
    }

    public Selector Build()
    {
        CommandRule[] rules = [.. _commandRules.Select(pair => new CommandRule(pair.Value, pair.Key))];
        CommandRules commands = rules.Length > 0 ? new CommandRules(_commands, _startsFromAll, rules)
            : _startsFromAll ? CommandRules.All
            : CommandRules.None;

        // Written out, %RW~* is ~*, so it must mean the same now as when it is read back.
        bool hasAllKeys = _keys is null || _keys.GetValueOrDefault("*") == KeyRights.Both;
        return new Selector(commands, hasAllKeys ? null : Patterns(_keys), Patterns(_channels));
    }

    private static OrderedDictionary<string, KeyRights>? Copy(NamePattern[]? patterns) => patterns is null
        ? null
        : new(patterns.Select(pattern => KeyValuePair.Create(pattern.Text, pattern.Rights)));

    private static NamePattern[]? Patterns(OrderedDictionary<string, KeyRights>? patterns) =>
        patterns?.Select(pair => new NamePattern(pair.Key, pair.Value)).ToArray();

    private static AclRuleException AfterAll(string kind, string items) => new(
        $"Adding a pattern after the * pattern (or the 'all{kind}' flag) is not valid and does not have any effect. "
        + $"Try 'reset{kind}' to start with an empty list of {items}");

    private static void Add(OrderedDictionary<string, KeyRights> patterns, string pattern, KeyRights rights) =>
        patterns[pattern] = RuleText.HasBlank(pattern)
            ? throw AclRuleException.Syntax()
            : patterns.GetValueOrDefault(pattern) | rights;

    private void AddKeys(string rule, string lower)
    {
        OrderedDictionary<string, KeyRights> keys = _keys ?? throw AfterAll("keys", "patterns");
        string marks = lower.Split('~', 2)[0];
        KeyRights rights = marks switch
        {
            "" or "%rw" or "%wr" => KeyRights.Both,
            "%r" => KeyRights.Read,
            "%w" => KeyRights.Write,
            _ => throw AclRuleException.Syntax(),
        };
        Add(keys, rule[Math.Min(marks.Length + 1, rule.Length)..], rights);
    }

    // A rule makes needless any earlier one with the same target, and those about parts of its command.
    private void AddCommands(CommandRule rule)
    {
        _ = CommandRules.TargetOf(_commands, rule);
        _commandRules.Remove(rule.Target);
        if (!rule.Target.Contains('|'))
        {
            string parts = rule.Target + "|";
            for (int i = _commandRules.Count - 1; i >= 0; i--)
            {
                if (_commandRules.GetAt(i).Key.StartsWith(parts, StringComparison.Ordinal))
                {
                    _commandRules.RemoveAt(i);
                }
            }
        }

        _commandRules[rule.Target] = rule.Allows;
    }
}
