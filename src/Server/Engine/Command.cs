using RespLru.Configuration;
using RespLru.Engine.Statistics;

namespace RespLru.Engine;

/// <summary>
/// A command's one declaration. Admission, dispatch, COMMAND, HELP and the manual all derive from it.
/// </summary>
/// <param name="name">In lower case. A subcommand is written <c>client|id</c>.</param>
/// <param name="since">The version of Redis that brought it, or <see cref="NotInRedis"/>.</param>
/// <param name="arity">The number of words, name included. Negative means at least that many.</param>
/// <param name="traits">The flags.</param>
/// <param name="keys">Where the keys are, and how each is used.</param>
/// <param name="syntax">The arguments as Redis's manual writes them: <c>key [NX | XX] member [member ...]</c>.</param>
/// <param name="summary">One sentence.</param>
/// <param name="handler">Writes exactly one reply, or throws <see cref="CommandException"/> before any change.</param>
internal sealed class Command(
    string name, string since, int arity, CommandTraits traits, KeySpec keys, string syntax, string summary,
    Action<CommandContext> handler)
{
    /// <summary>Stands in place of a version for a command of our own.</summary>
    public const string NotInRedis = "";

    public string Name { get; } = name;

    public string Since { get; } = since;

    public int Arity { get; } = arity;

    public CommandTraits Traits { get; } = traits;

    public KeySpec Keys { get; } = keys;

    public string Syntax { get; } = syntax;

    public string Summary { get; } = summary;

    public Action<CommandContext> Handler { get; private set; } = handler;

    /// <summary>What it gained after <see cref="Since"/>, as far back as Redis 6.2.</summary>
    public LaterOption[] LaterOptions { get; init; } = [];

    public ChannelArguments Channels { get; init; }

    /// <summary>Its ACL categories, other than those that follow from its traits. Null means its family's.</summary>
    public AclCategories? Subjects { get; init; }

    /// <summary>
    /// Gives the traits of one request, for a command that runs others: EXEC has those of its queue, and a script those
    /// that it declares.
    /// </summary>
    public Func<CommandContext, CommandTraits>? TraitsOfRequest { get; init; }

    /// <summary>Tells whether the word at a position is a password, which no log or monitor may show.</summary>
    public Func<CommandContext, int, bool>? IsSecret { get; init; }

    /// <summary>Its place in <see cref="CommandTable.All"/>. The table sets this and the next three.</summary>
    public int Id { get; set; }

    public CommandFamily Family { get; set; } = null!;

    public Command? Parent { get; set; }

    public CommandIndex? Subcommands { get; set; }

    /// <summary>True when <c>rename-command</c> has given it another name, or none.</summary>
    public bool IsRenamed { get; set; }

    /// <summary>True when it came after the server's <c>redis-version</c>, so that only effects can reach it.</summary>
    public bool IsTooNew { get; private set; }

    /// <summary>Its keywords that came after the server's <c>redis-version</c>, or null for none.</summary>
    public string[]? TooNewKeywords { get; private set; }

    /// <summary>Null until it is called or rejected.</summary>
    public CommandStats? Stats { get; set; }

    /// <summary>The name as people write it: <c>CLIENT ID</c>.</summary>
    public string Title => Name.Replace('|', ' ').ToUpperInvariant();

    /// <summary>The group of its family, as COMMAND DOCS names it.</summary>
    public string Group => Family.Group;

    public AclCategories Categories => (Subjects ?? Family.Subjects) | AclCategory.ImpliedBy(Traits);

    /// <summary>True for SUBSCRIBE, UNSUBSCRIBE and their kin, which answer with pushes.</summary>
    public bool IsSubscription => Has(CommandTraits.PubSub) && Has(CommandTraits.AllowSubscribed);

    /// <summary>A name that only leads to subcommands. Any family may declare those, and HELP is added.</summary>
    public static Command Container(
        string name, string since, string summary, CommandTraits traits = CommandTraits.None) =>
        new(name, since, -2, traits, KeySpec.NoKeys, "", summary,
            static context => throw Errors.UnknownSubcommand(context.Request))
        { Subjects = AclCategories.None };

    /// <summary>True when it has any of these traits.</summary>
    public bool Has(CommandTraits any) => (Traits & any) != 0;

    public bool IsOffered(ServerSettings settings) =>
        !IsTooNew && (settings.TestCommands || !Has(CommandTraits.TestOnly));

    public bool Accepts(int words) => Arity > 0 ? words == Arity : words >= -Arity;

    /// <summary>Withholds from clients whatever came after a version. Effects may still use it.</summary>
    public void LimitTo(RedisVersion version)
    {
        IsTooNew = !version.Has(Since) || Parent is { IsTooNew: true };
        foreach (LaterOption option in LaterOptions.Where(option => !version.Has(option.Since)))
        {
            if (option.Refusal is not { } refusal)
            {
                TooNewKeywords = [.. TooNewKeywords ?? [], .. option.Words];
                continue;
            }

            Action<CommandContext> proceed = Handler;
            Handler = context =>
            {
                if (!context.Client.Sender.IsReplay && refusal(context) is { } error)
                {
                    throw new CommandException(error);
                }

                proceed(context);
            };
        }
    }
}
