using RespLru.Engine;
using RespLru.Protocol;
using RespLru.Security;
using static RespLru.Engine.CommandTraits;
using static RespLru.Engine.KeySpec;

namespace RespLru.Commands.Connections;

/// <summary>Greeting, signing in and leaving.</summary>
internal sealed class ConnectionCommands(Authenticator authenticator)
{
    private const CommandTraits Handshake = NoScript | AnyState | Fast | NoAuth | AllowBusy;

    public CommandFamily Family => new("connection", AclCategories.Connection,
    [
        new("ping", "1.0.0", -1, Fast | AllowSubscribed | ReportsHealth, NoKeys, "[message]",
            "Answers PONG, or the message.", Ping),
        new("echo", "1.0.0", 2, AnyState | Fast, NoKeys, "message", "Answers with the message.",
            context => context.Reply.Bulk(context[1])),
        new("select", "1.0.0", 2, AnyState | Fast, NoKeys, "index", "Chooses the connection's database.", Select),
        new("auth", "1.0.0", -2, Handshake, NoKeys, "[username] password", "Signs in as a user.", Auth)
        { IsSecret = static (_, _) => true },
        new("hello", "6.0.0", -1, Handshake | NeedsConnection, NoKeys,
            "[protover [AUTH username password] [SETNAME clientname]]",
            "Chooses the protocol, and describes the server.", Hello)
        {
            IsSecret = FollowsAuth,
            LaterOptions =
            [
                LaterOption.Form("6.2.0", context => context.Count == 1,
                    "ERR wrong number of arguments for 'hello' command"),
            ],
        },
        new("quit", "1.0.0", -1, Handshake | AllowSubscribed | NotQueued | EndsTransaction, NoKeys, "",
            "Closes the connection.", Quit),
        new("reset", "6.2.0", 1, Handshake | AllowSubscribed | NotQueued | EndsTransaction, NoKeys, "",
            "Makes the connection as new.", Reset),
    ]);

    /// <summary>The argument as a client's name, which must be one word of CLIENT LIST.</summary>
    public static string ClientName(CommandContext context, int index) =>
        context[index].ContainsAnyExceptInRange((byte)'!', (byte)'~')
            ? throw new CommandException("ERR Client names cannot contain spaces, newlines or special characters.")
            : context.Text(index);

    private static void Ping(CommandContext context)
    {
        if (context.Count > 2)
        {
            throw Errors.WrongArity(context.Command);
        }

        if (context.Client.IsSubscriber && !context.Reply.IsResp3)
        {
            context.Reply.Array(2);
            context.Reply.Bulk("pong"u8);
            context.Reply.Bulk(context.Count == 2 ? context[1] : default);
        }
        else if (context.Count == 2)
        {
            context.Reply.Bulk(context[1]);
        }
        else
        {
            context.Reply.Output.Write("+PONG\r\n"u8);
        }
    }

    private static void Select(CommandContext context)
    {
        if (context.Integer(1) != 0)
        {
            context.RequireStandalone("ERR SELECT is not allowed in cluster mode");
        }

        context.Client.Database = context.DatabaseAt(1);
        context.Reply.Ok();
    }

    private void Auth(CommandContext context)
    {
        if (context.Count > 3)
        {
            throw Errors.Syntax();
        }

        if (context.Count == 2 && authenticator.DefaultUserNeedsNoPassword)
        {
            throw new CommandException("ERR AUTH <password> called without any password configured for the default "
                + "user. Are you sure your configuration is correct?");
        }

        authenticator.SignIn(context, context.Count == 3 ? context[1] : "default"u8, context[context.Count - 1]);
        context.Reply.Ok();
    }

    // It goes by the words before, not by position, so that a malformed HELLO gives nothing away either.
    private static bool FollowsAuth(CommandContext context, int index) =>
        context.Is(index - 1, "auth"u8) || (index > 1 && context.Is(index - 2, "auth"u8));

    private void Hello(CommandContext context)
    {
        long version = context.Count == 1
            ? context.Reply.IsResp3 ? 3 : 2
            : context.Integer(1, "ERR Protocol version is not an integer or out of range");
        if (version is not (2 or 3))
        {
            throw new CommandException("NOPROTO unsupported protocol version");
        }

        (int userPosition, string? name) = ParseHelloOptions(context);
        if (userPosition > 0)
        {
            authenticator.SignIn(context, context[userPosition], context[userPosition + 1]);
        }

        if (context.Client.NeedsAuth)
        {
            throw new CommandException(
                "NOAUTH HELLO must be called with the client already authenticated, otherwise the "
                + "HELLO <proto> AUTH <user> <pass> option can be used to authenticate the client and select the RESP "
                + "protocol version at the same time");
        }

        context.Client.Name = name ?? context.Client.Name;
        context.Reply.IsResp3 = version == 3;
        WriteGreeting(context, version);
    }

    private static (int UserPosition, string? Name) ParseHelloOptions(CommandContext context)
    {
        (int userPosition, string? name) = (0, null);
        for (int i = 2; i < context.Count; i++)
        {
            if (context.Is(i, "auth"u8) && i + 2 < context.Count)
            {
                userPosition = i + 1;
                i += 2;
            }
            else
            {
                name = context.Is(i, "setname"u8) && i + 1 < context.Count
                    ? ClientName(context, ++i)
                    : throw new CommandException(
                        $"ERR Syntax error in HELLO option '{Errors.Quote(context[i], int.MaxValue)}'");
            }
        }

        return (userPosition, name);
    }

    private static void WriteGreeting(CommandContext context, long version)
    {
        ReplyWriter reply = context.Reply;
        reply.Map(7);
        reply.Bulk("server");
        reply.Bulk("redis");
        reply.Bulk("version");
        reply.Bulk(context.Settings.RedisVersion.Reported.ToString());
        reply.Bulk("proto");
        reply.Integer(version);
        reply.Bulk("id");
        reply.Integer(context.Client.Id);
        reply.Bulk("mode");
        reply.Bulk(context.Settings.Cluster.IsEnabled ? "cluster" : "standalone");
        reply.Bulk("role");
        reply.Bulk(context.Settings.Replication.Primary is not null ? "replica" : "master");
        reply.Bulk("modules");
        ModuleList.Write(context);
    }

    private static void Quit(CommandContext context)
    {
        context.Reply.Ok();
        context.Client.CloseAfterReply();
    }

    private static void Reset(CommandContext context)
    {
        context.Client.Reset();
        context.Reply.Status("RESET");
    }
}
