using System.Collections.Immutable;
using RespLru.Configuration;
using RespLru.Engine;
using RespLru.Platform;
using RespLru.Protocol;
using RespLru.Security;
using static RespLru.Engine.CommandTraits;
using static RespLru.Engine.KeySpec;

namespace RespLru.Commands.Operations;

/// <summary>ACL: users, their rules, and what they were refused.</summary>
internal sealed class AclCommands(CommandTable commands, UserDirectory users, UserStorage storage, AclLog log)
{
    private const CommandTraits Open = NoScript | AnyState;
    private const int DefaultPasswordBits = 256;
    private const int MaxPasswordBits = 4096;
    private const int DefaultLogEntries = 10;

    public CommandFamily Family => new("server", AclCategories.None,
    [
        Command.Container("acl", "6.0.0", "Manages users and what they may do."),
        new("acl|whoami", "6.0.0", 2, Open, NoKeys, "", "Gives the connection's user.",
            context => context.Reply.Bulk(context.Client.User?.Name ?? User.DefaultName)),
        new("acl|users", "6.0.0", 2, Open | Admin, NoKeys, "", "Lists the users.",
            context => context.Reply.ArrayOf(users.All.Keys)),
        new("acl|list", "6.0.0", 2, Open | Admin, NoKeys, "", "Lists the users with their rules.",
            context => context.Reply.ArrayOf(users.All.Values.Select(user => user.Line))),
        new("acl|setuser", "6.0.0", -3, Open | Admin, NoKeys, "username [rule [rule ...]]",
            "Creates a user, or adds rules to one.", SetUser)
        {
            IsSecret = IsArgument,
            LaterOptions =
            [
                LaterOption.Form("6.2.0", context => HasRule(context, "&", "allchannels", "resetchannels")),
                LaterOption.Form("7.0.0", context => HasRule(context, "%", "(", "clearselectors")),
            ],
        },
        new("acl|getuser", "6.0.0", 3, Open | Admin, NoKeys, "username", "Describes a user.", GetUser)
        { IsSecret = IsArgument },
        new("acl|deluser", "6.0.0", -3, Open | Admin, NoKeys, "username [username ...]",
            "Deletes users, and closes their connections.", DeleteUsers)
        { IsSecret = IsArgument },
        new("acl|dryrun", "7.0.0", -4, Open | Admin, NoKeys, "username command [arg [arg ...]]",
            "Tells whether a user may run a command, without running it.", DryRun)
        { IsSecret = static (_, index) => index > 3 },
        new("acl|log", "6.0.0", -2, Open | Admin, NoKeys, "[count | RESET]",
            "Lists the latest refusals, or forgets them.", Log),
        new("acl|load", "6.0.0", 2, Open | Admin, NoKeys, "", "Replaces the users with those of the ACL file.", Load),
        new("acl|save", "6.0.0", 2, Open | Admin, NoKeys, "", "Writes the users to the ACL file.", Save),
        new("acl|cat", "6.0.0", -2, Open, NoKeys, "[category]", "Lists the categories, or the commands of one.",
            Categories),
        new("acl|genpass", "6.0.0", -2, Open, NoKeys, "[bits]", "Makes up a password.", GeneratePassword),
    ]);

    private static bool HasRule(CommandContext context, params string[] starts) => context.TextsFrom(3)
        .Any(rule => Array.Exists(starts, start => rule.StartsWith(start, StringComparison.OrdinalIgnoreCase)));

    private static bool IsArgument(CommandContext context, int index) => index > 1;

    private void SetUser(CommandContext context)
    {
        try
        {
            users.Set(context.Text(2), context.TextsFrom(3));
        }
        catch (AclRuleException error)
        {
            throw new CommandException(error switch
            {
                { OpenSelector: { } start } => $"ERR Unmatched parenthesis in acl selector starting at '{start}'.",
                { Rule: { } rule } => $"ERR Error in ACL SETUSER modifier '{rule}': {error.Message}",
                _ => $"ERR {error.Message}",
            });
        }

        context.Reply.Ok();
    }

    private void GetUser(CommandContext context)
    {
        if (users.Find(context.Text(2)) is { } user)
        {
            AclReplies.Write(context.Reply, user);
        }
        else
        {
            context.Reply.Null();
        }
    }

    private void DeleteUsers(CommandContext context)
    {
        ImmutableSortedDictionary<string, User> left = users.All.RemoveRange(context.TextsFrom(2));
        if (!left.ContainsKey(User.DefaultName))
        {
            throw new CommandException("ERR The 'default' user cannot be removed");
        }

        context.Reply.Integer(users.All.Count - left.Count);
        users.Replace(left);
    }

    private void DryRun(CommandContext context)
    {
        User user = users.Find(context.Text(2))
            ?? throw new CommandException($"ERR User '{Errors.Quote(context[2])}' not found");
        var request = Request.From([.. Enumerable.Range(3, context.Count - 3).Select(i => context[i].ToArray())]);
        Command command = commands.Find(request) is { } found && found.IsOffered(context.Settings)
            ? found
            : throw new CommandException($"ERR Command '{Errors.Quote(context[3])}' not found");
        Denial denial = command.Accepts(request.Count) ? user.Judge(command,
            request) : throw Errors.WrongArity(command);
        if (denial.IsNone)
        {
            context.Reply.Ok();
            return;
        }

        context.Reply.Bulk(denial.Reason == DenialReason.Command
            ? PermissionCheck.CommandDenied(user, command)
            : $"User {user.Name} has no permissions to access the '{context.Text(3 + denial.Position)}' "
                + AclReplies.NameOf(denial.Reason));
    }

    private void Log(CommandContext context)
    {
        context.AllowAtMost(3);
        if (context.Count == 3 && context.Is(2, "reset"u8))
        {
            log.Clear();
            context.Reply.Ok();
            return;
        }

        long count = context.Count == 3 ? context.Integer(2) : DefaultLogEntries;
        context.Reply.ArrayOf(
            log.Entries.Take((int)Math.Clamp(count, 0, int.MaxValue)),
            entry => AclReplies.Write(context.Reply, entry, log.Now));
    }

    private void Load(CommandContext context) => UseAclFile(context, storage.LoadAclFile,
        cause => $"{cause} WARNING: ACL errors detected, no change to the previously active ACL rules was performed");

    private void Save(CommandContext context) => UseAclFile(
        context, storage.SaveAclFile, cause => $"There was an error trying to save the ACLs: {cause}");

    private void UseAclFile(CommandContext context, Action use, Func<string, string> explain)
    {
        if (!storage.HasAclFile)
        {
            throw new CommandException("ERR This Redis instance is not configured to use an ACL file. Set aclfile, "
                + "or keep the users in the config file with CONFIG REWRITE.");
        }

        try
        {
            use();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ConfigurationException)
        {
            throw new CommandException("ERR " + ReplyText.FromUnicode(explain(error.Message)));
        }

        context.Reply.Ok();
    }

    private void Categories(CommandContext context)
    {
        context.AllowAtMost(3);
        if (context.Count == 2)
        {
            // A category whose commands are all too new for redis-version is too.
            context.Reply.ArrayOf(commands.All.Where(command => !command.IsTooNew)
                .Aggregate(AclCategories.None, (all, command) => all | command.Categories).Names());
            return;
        }

        AclCategories category = AclCategory.Find(context.Text(2)) is not AclCategories.None and var found
            ? found
            : throw new CommandException($"ERR Unknown category '{Errors.Quote(context[2])}'");
        context.Reply.ArrayOf(
            from command in commands.Offered(context.Settings)
            where command.Categories.HasFlag(category)
            select command.Name);
    }

    private static void GeneratePassword(CommandContext context)
    {
        context.AllowAtMost(3);
        long bits = context.Count == 3 ? context.Integer(2) : DefaultPasswordBits;
        if (bits is <= 0 or > MaxPasswordBits)
        {
            throw new CommandException("ERR ACL GENPASS argument must be the number of bits for the output password, "
                + $"a positive number up to {MaxPasswordBits}");
        }

        // Not the keyspace's Random, which a seed makes predictable.
        context.Reply.Bulk(SecureRandom.Hex((int)(bits + 3) / 4));
    }
}
