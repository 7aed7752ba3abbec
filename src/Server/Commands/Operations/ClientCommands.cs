using RespLru.Commands.Connections;
using RespLru.Diagnostics;
using RespLru.Engine;
using static RespLru.Engine.CommandTraits;
using static RespLru.Engine.KeySpec;

namespace RespLru.Commands.Operations;

/// <summary>The subcommands of CLIENT that concern the caller's own connection.</summary>
internal sealed class ClientCommands(ClientDescription description)
{
    private const CommandTraits Own = NoScript | AnyState;

    public CommandFamily Family => new("connection", AclCategories.Connection,
    [
        Command.Container("client", "2.4.0", "Describes and controls connections.", KeepsCachingChoice),
        new("client|id", "5.0.0", 2, Own, NoKeys, "", "Gives the connection's ID.",
            context => context.Reply.Integer(context.Client.Id)),
        new("client|info", "6.2.0", 2, Own, NoKeys, "", "Describes the connection.",
            context => context.Reply.Verbatim(description.Line(context.Client))),
        new("client|getname", "2.6.9", 2, Own, NoKeys, "", "Gives the connection's name.", GetName),
        new("client|setname", "2.6.9", 3, Own, NoKeys, "connection-name", "Names the connection.", SetName),
        new("client|setinfo", "7.2.0", 4, Own, NoKeys, "<LIB-NAME libname | LIB-VER libver>",
            "Records the client library's name or version.", SetInfo),
        new("client|reply", "3.2.0", 3, Own | NeedsConnection, NoKeys, "<ON | OFF | SKIP>",
            "Turns replies on or off, or drops the next one.", SetReplyMode),
        new("client|no-touch", "7.2.0", 3, Own, NoKeys, "<ON | OFF>",
            "Keeps the connection's commands from counting as uses.",
            context => Switch(context, ClientOptions.NoTouch)),
        new("client|no-evict", "7.0.0", 3, Own | Admin, NoKeys, "<ON | OFF>",
            "Sets a flag without effect, since no client is evicted.",
            context => Switch(context, ClientOptions.NoEvict)),
    ]);

    private static void GetName(CommandContext context)
    {
        if (context.Client.Name.Length == 0)
        {
            context.Reply.Null();
        }
        else
        {
            context.Reply.Bulk(context.Client.Name);
        }
    }

    private static void SetName(CommandContext context)
    {
        context.Client.Name = ConnectionCommands.ClientName(context, 2);
        context.Reply.Ok();
    }

    private static void SetInfo(CommandContext context)
    {
        string attribute = Errors.Quote(context[2]);
        bool isName = context.Either(2, "lib-name"u8, "lib-ver"u8, $"ERR Unrecognized option '{attribute}'");
        if (context[3].ContainsAnyExceptInRange((byte)'!', (byte)'~'))
        {
            throw new CommandException($"ERR {attribute} cannot contain spaces, newlines or special characters.");
        }

        if (isName)
        {
            context.Client.LibraryName = context.Text(3);
        }
        else
        {
            context.Client.LibraryVersion = context.Text(3);
        }

        context.Reply.Ok();
    }

    // The dispatcher drops the OK when the new mode says so.
    private static void SetReplyMode(CommandContext context)
    {
        if (context.Is(2, "on"u8))
        {
            context.Client.Options &=
                ~(ClientOptions.RepliesOff | ClientOptions.SkipNextReply | ClientOptions.SkipThisReply);
        }
        else
        {
            context.Client.Options |=
                context.Either(2, "off"u8, "skip"u8) ? ClientOptions.RepliesOff : ClientOptions.SkipNextReply;
        }

        context.Reply.Ok();
    }

    private static void Switch(CommandContext context, ClientOptions option)
    {
        Client client = context.Client;
        client.Options = context.Either(2, "on"u8, "off"u8) ? client.Options | option : client.Options & ~option;
        context.Reply.Ok();
    }
}
