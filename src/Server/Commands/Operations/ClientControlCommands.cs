using RespLru.Blocking;
using RespLru.Diagnostics;
using RespLru.Engine;
using RespLru.Security;
using RespLru.Values;
using static RespLru.Engine.CommandTraits;
using static RespLru.Engine.KeySpec;

namespace RespLru.Commands.Operations;

/// <summary>The subcommands of CLIENT that concern other connections.</summary>
internal sealed class ClientControlCommands(
    ClientList clients, ClientDescription description, BlockedClients blocked, ClientPause pause, UserDirectory users)
{
    private const CommandTraits Control = Admin | NoScript | AnyState;
    private const string Types = "TYPE <NORMAL | MASTER | REPLICA | PUBSUB>";

    public CommandFamily Family => new("connection", AclCategories.Connection,
    [
        new("client|list", "2.4.0", -2, Control, NoKeys, $"[{Types} | ID client-id [client-id ...]]",
            "Describes the connections, one a line.", List)
        { LaterOptions = [LaterOption.Keywords("6.2.0", "ID")] },
        new("client|kill", "2.4.0", -3, Control, NoKeys,
            $"[ip:port] [ID client-id] [{Types}] [USER username] [ADDR ip:port] [LADDR ip:port] [SKIPME <YES | NO>] "
                + "[MAXAGE seconds]", "Closes the connection from an address, or those that pass all the filters.",
            Kill)
        {
            LaterOptions =
            [
                LaterOption.Form("6.2.0", context => context.Request.Mentions(2, "laddr"u8)),
                LaterOption.Form("7.4.0", context => context.Request.Mentions(2, "maxage"u8)),
            ],
        },
        new("client|unblock", "5.0.0", -3, Control, NoKeys, "client-id [TIMEOUT | ERROR]",
            "Ends a blocked client's wait.", Unblock),
        new("client|pause", "3.0.0", -3, Control, NoKeys, "timeout [WRITE | ALL]",
            "Holds all commands, or all writes, for some milliseconds.", Pause)
        { LaterOptions = [LaterOption.WordsPast("6.2.0", 3)] },
        new("client|unpause", "6.2.0", 2, Control, NoKeys, "", "Ends a pause.", Unpause),
    ]);

    private void List(CommandContext context)
    {
        IEnumerable<Client> chosen = context.Count switch
        {
            2 => clients.ToList(),
            4 when context.Is(2, "type"u8) => clients.ToList().Where(OfType(context, 3)),
            > 3 when context.Is(2, "id"u8) => Enumerable.Range(3, context.Count - 3)
                .Select(i => clients.Find(context.Integer(i, "ERR Invalid client ID")))
                .OfType<Client>(),
            _ => throw Errors.Syntax(),
        };
        context.Reply.Verbatim(string.Concat(chosen.Select(description.Line)));
    }

    private void Kill(CommandContext context)
    {
        if (context.Count == 3)
        {
            string address = context.Text(2);
            if (Close(client => client.RemoteAddress == address) == 0)
            {
                throw new CommandException("ERR No such client");
            }

            context.Reply.Ok();
            return;
        }

        // Of two filters of one kind, the later counts.
        Dictionary<string, Func<Client, bool>> filters = new() { ["SKIPME"] = client => client != context.Client };
        for (int i = 2; i < context.Count; i += 2)
        {
            string name = context.Text(i).ToUpperInvariant();
            filters[name] = i + 1 < context.Count ? Filter(context, name, i + 1) : throw Errors.Syntax();
        }

        context.Reply.Integer(Close(client => filters.Values.All(passes => passes(client))));
    }

    private Func<Client, bool> Filter(CommandContext context, string name, int index)
    {
        string text = context.Text(index);
        switch (name)
        {
            case "ID":
                long id = context.Integer(index, 1, long.MaxValue, "ERR client-id should be greater than 0");
                return client => client.Id == id;
            case "MAXAGE":
                long seconds = context.Integer(index, "ERR maxage is not an integer or out of range");
                return seconds > 0
                    ? client => description.AgeSeconds(client) >= seconds
                    : throw new CommandException("ERR maxage should be greater than 0");
            case "SKIPME":
                bool skipsCaller = context.Either(index, "yes"u8, "no"u8);
                return client => !skipsCaller || client != context.Client;
            case "USER":
                return users.Find(text) is not null
                    ? client => client.User?.Name == text
                    : throw new CommandException($"ERR No such user '{Errors.Quote(context[index])}'");
            case "TYPE":
                return OfType(context, index);
            case "ADDR":
                return client => client.RemoteAddress == text;
            case "LADDR":
                return client => client.LocalAddress == text;
            default:
                throw Errors.Syntax();
        }
    }

    private static Func<Client, bool> OfType(CommandContext context, int index) =>
        context.Text(index).ToUpperInvariant() switch
        {
            "NORMAL" => client => client is { IsSubscriber: false, IsReplica: false, Role: not ClientRole.Primary },
            "PUBSUB" => client => client.IsSubscriber,
            "MASTER" => client => client.Role == ClientRole.Primary,
            "REPLICA" or "SLAVE" => client => client.IsReplica,
            _ => throw new CommandException($"ERR Unknown client type '{Errors.Quote(context[index])}'"),
        };

    private int Close(Predicate<Client> isChosen)
    {
        List<Client> chosen = clients.ToList().FindAll(isChosen);
        chosen.ForEach(client => client.Dismiss());
        return chosen.Count;
    }

    private void Unblock(CommandContext context)
    {
        context.AllowAtMost(4);
        bool asError = context.Count == 4
            && context.Either(3, "error"u8, "timeout"u8, "ERR CLIENT UNBLOCK reason should be TIMEOUT or ERROR");
        context.Reply.Integer(
            clients.Find(context.Integer(2)) is { } client
            && blocked.Unblock(client, asError ? "UNBLOCKED client unblocked via CLIENT UNBLOCK" : null));
    }

    private void Pause(CommandContext context)
    {
        context.AllowAtMost(4);
        bool holdsReads = context.Count == 3
            || context.Either(3, "all"u8, "write"u8, "ERR CLIENT PAUSE mode must be WRITE or ALL");

        // A time-out of 0 is no pause, where for a blocking command it is no limit.
        long deadline = context.DeadlineFromMilliseconds(2);
        if (deadline != Value.Never)
        {
            pause.Begin(deadline, holdsReads);
        }

        context.Reply.Ok();
    }

    private void Unpause(CommandContext context)
    {
        pause.End();
        context.Reply.Ok();
    }
}
