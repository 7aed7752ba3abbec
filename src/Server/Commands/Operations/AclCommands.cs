using RespLru.Engine;
using RespLru.Hashing;
using RespLru.Platform;
using RespLru.Protocol;
using static RespLru.Engine.CommandTraits;
using static RespLru.Engine.KeySpec;

namespace RespLru.Commands.Operations;

/// <summary>ACL, for a server with one user who may do everything.</summary>
internal sealed class AclCommands(CommandTable commands)
{
    public const string DefaultUser = "default";

    private const CommandTraits Open = NoScript | AnyState;
    private const int DefaultPasswordBits = 256;
    private const int MaxPasswordBits = 4096;

    public CommandFamily Family => new("server", AclCategories.None,
    [
        Command.Container("acl", "6.0.0", "Tells of the default user, who is the only one."),
        new("acl|whoami", "6.0.0", 2, Open, NoKeys, "", "Gives the connection's user.",
            context => context.Reply.Bulk(DefaultUser)),
        new("acl|users", "6.0.0", 2, Open | Admin, NoKeys, "", "Lists the users.",
            context => context.Reply.ArrayOf([DefaultUser])),
        new("acl|list", "6.0.0", 2, Open | Admin, NoKeys, "", "Lists the users with their rules.", List),
        new("acl|getuser", "6.0.0", 3, Open | Admin, NoKeys, "username", "Describes a user.", GetUser),
        new("acl|cat", "6.0.0", -2, Open, NoKeys, "[category]", "Lists the categories, or the commands of one.",
            Categories),
        new("acl|genpass", "6.0.0", -2, Open, NoKeys, "[bits]", "Makes up a password.", GeneratePassword),
    ]);

    private static string? PasswordDigest(CommandContext context) =>
        context.Settings.RequirePass is { Length: > 0 } password
            ? Convert.ToHexStringLower(Sha.Sha256(password))
            : null;

    private static void List(CommandContext context)
    {
        string rules =
            PasswordDigest(context) is { } digest ? $"sanitize-payload #{digest}" : "nopass sanitize-payload";
        context.Reply.ArrayOf([$"user {DefaultUser} on {rules} ~* &* +@all"]);
    }

    private static void GetUser(CommandContext context)
    {
        ReplyWriter reply = context.Reply;
        if (context.Text(2) != DefaultUser)
        {
            reply.Null();
            return;
        }

        string? digest = PasswordDigest(context);
        string[] flags = digest is null ? ["on", "nopass", "sanitize-payload"] : ["on", "sanitize-payload"];
        reply.Map(6);
        reply.Bulk("flags");
        reply.Set(flags.Length);
        Array.ForEach(flags, reply.Bulk);
        reply.Bulk("passwords");
        reply.ArrayOf(digest is null ? [] : [digest]);
        reply.Field("commands", "+@all");
        reply.Field("keys", "~*");
        reply.Field("channels", "&*");
        reply.Bulk("selectors");
        reply.Array(0);
    }

    private void Categories(CommandContext context)
    {
        context.AllowAtMost(3);
        if (context.Count == 2)
        {
            context.Reply.ArrayOf(AclCategory.All.Names());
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
