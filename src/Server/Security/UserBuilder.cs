using System.Text;
using RespLru.Engine;

namespace RespLru.Security;

/// <summary>Applies the rules of ACL SETUSER to a copy of a user, so that a wrong rule changes nothing.</summary>
internal sealed class UserBuilder
{
    private const int DigestLength = 64;

    private static readonly Selector NoChannels = new(CommandRules.None, [], []);
    private static readonly Selector AllChannels = new(CommandRules.None, [], null);

    private readonly CommandTable _commands;
    private readonly Selector _blank;
    private readonly string _name;
    private readonly OrderedDictionary<string, bool> _digests = [];
    private readonly List<Selector> _selectors = [];
    private SelectorBuilder _root;
    private bool _isEnabled;
    private bool _needsNoPassword;
    private bool _skipsSanitizing;

    /// <param name="commands">The commands that rules may name.</param>
    /// <param name="startsWithAllChannels">What <c>acl-pubsub-default</c> says of a new user or selector.</param>
    /// <param name="name">The user's name.</param>
    /// <param name="start">The user as it is now, or null for a new one, who may do nothing.</param>
    /// <exception cref="AclRuleException">The name could not be written in a file.</exception>
    public UserBuilder(CommandTable commands, bool startsWithAllChannels, string name, User? start = null)
    {
        _name = name.Length == 0 ? throw new AclRuleException("Usernames can't be empty")
            : RuleText.HasBlank(name) ? throw new AclRuleException("Usernames can't contain spaces or null characters")
            : name;
        _commands = commands;
        _blank = startsWithAllChannels ? AllChannels : NoChannels;
        _root = new SelectorBuilder(commands, start?.Root ?? _blank);
        if (start is not null)
        {
            (_isEnabled, _needsNoPassword) = (start.IsEnabled, start.NeedsNoPassword);
            _skipsSanitizing = start.SkipsSanitizing;
            _digests = new(start.Digests.Select(digest => KeyValuePair.Create(digest, true)));
            _selectors.AddRange(start.OtherSelectors);
        }
    }

    /// <exception cref="AclRuleException">A rule is wrong.</exception>
    public User Build(IEnumerable<string> words)
    {
        foreach ((int index, string rule) in JoinSelectors(words).Index())
        {
            try
            {
                Apply(rule);
            }
            catch (AclRuleException error)
            {
                (error.Rule, error.RuleNumber) = (rule, index + 1);
                throw;
            }
        }

        return new User(_name, _root.Build())
        {
            IsEnabled = _isEnabled,
            NeedsNoPassword = _needsNoPassword,
            SkipsSanitizing = _skipsSanitizing,
            Digests = [.. _digests.Keys],
            OtherSelectors = [.. _selectors],
        };
    }

    /// <summary>A selector may come as one word or as several. This makes it one.</summary>
    private static List<string> JoinSelectors(IEnumerable<string> words)
    {
        List<string> rules = [];
        List<string> open = [];
        foreach (string word in words)
        {
            if (open.Count == 0 && !word.StartsWith('('))
            {
                rules.Add(word);
                continue;
            }

            open.Add(word);
            if (word.EndsWith(')'))
            {
                rules.Add(string.Join(' ', open));
                open.Clear();
            }
        }

        return open.Count == 0
            ? rules
            : throw new AclRuleException("Unmatched parenthesis in selector definition") { OpenSelector = open[0] };
    }

    private static string DigestIn(string rule) =>
        rule[0] is '>' or '<' ? RuleText.Digest(Encoding.Latin1.GetBytes(rule[1..]))
        : rule.Length == 1 + DigestLength && rule.Skip(1).All(char.IsAsciiHexDigitLower) ? rule[1..]
        : throw new AclRuleException(
            "The password hash must be exactly 64 characters and contain only lowercase hexadecimal characters");

    private void Apply(string rule)
    {
        string lower = RuleText.ToLower(rule);
        switch (lower)
        {
            case "":
                break;
            case "on" or "off":
                _isEnabled = lower == "on";
                break;
            case "nopass" or "resetpass":
                _needsNoPassword = lower == "nopass";
                _digests.Clear();
                break;
            case "sanitize-payload" or "skip-sanitize-payload":
                _skipsSanitizing = lower != "sanitize-payload";
                break;
            case "clearselectors":
                _selectors.Clear();
                break;
            case "reset":
                _isEnabled = _needsNoPassword = _skipsSanitizing = false;
                _digests.Clear();
                _selectors.Clear();
                _root = new SelectorBuilder(_commands, _blank);
                break;
            case ['>' or '#', ..]:
                _digests[DigestIn(rule)] = true;
                _needsNoPassword = false;
                break;
            case ['<' or '!', ..]:
                if (!_digests.Remove(DigestIn(rule)))
                {
                    throw new AclRuleException("The password you are trying to remove from the user does not exist");
                }

                break;
            case ['(', .., ')']:
                _selectors.Add(ParseSelector(rule[1..^1]));
                break;
            default:
                _root.Apply(rule);
                break;
        }
    }

    private Selector ParseSelector(string text)
    {
        var builder = new SelectorBuilder(_commands, _blank);
        foreach (string rule in RuleText.Split(text))
        {
            builder.Apply(rule);

            // It would close the selector early when the user is read back from a file.
            if (rule.EndsWith(')'))
            {
                throw new AclRuleException("A rule inside a selector cannot end with ')'. In a pattern, write '[)]'");
            }
        }

        return builder.Build();
    }
}
