using System.Text;
using RespLru.Commands.Operations.Descriptions;
using RespLru.Configuration;
using RespLru.Engine;
using RespLru.Protocol;
using RespLru.Text;
using static RespLru.Engine.CommandTraits;
using static RespLru.Engine.KeySpec;

namespace RespLru.Commands.Operations;

/// <summary>COMMAND: the command table, as clients read it.</summary>
internal sealed class IntrospectionCommands(CommandTable commands)
{
    private const string Names = "[command-name [command-name ...]]";

    public CommandFamily Family => new("server", AclCategories.Connection,
    [
        new("command", "2.8.13", -1, AnyState, NoKeys, "", "Gives the arity, flags and keys of every command.", Info),
        new("command|count", "2.8.13", 2, AnyState, NoKeys, "", "Counts the commands.",
            context => context.Reply.Integer(TopLevel(context).Count())),
        new("command|info", "2.8.13", -2, AnyState, NoKeys, Names, "Gives the arity, flags and keys of commands.",
            Info),
        new("command|docs", "7.0.0", -2, AnyState, NoKeys, Names, "Gives the summary and arguments of commands.", Docs),
        new("command|list", "7.0.0", -2, AnyState, NoKeys,
            "[FILTERBY <MODULE module-name | ACLCAT category | PATTERN pattern>]",
            "Lists the names of commands and subcommands.", List),
        new("command|getkeys", "2.8.13", -3, AnyState, NoKeys, "command [arg [arg ...]]",
            "Picks the keys out of a command.", context => GetKeys(context, withFlags: false)),
        new("command|getkeysandflags", "7.0.0", -3, AnyState, NoKeys, "command [arg [arg ...]]",
            "Picks the keys out of a command, and says how each is used.",
            context => GetKeys(context, withFlags: true)),
    ]);

    private IEnumerable<Command> TopLevel(CommandContext context) =>
        commands.Offered(context.Settings).Where(command => command.Parent is null);

    /// <summary>The commands that the arguments name, with null for an unknown one; or all, given no names.</summary>
    private IEnumerable<Command?> Named(CommandContext context) =>
        context.Count <= 2 ? TopLevel(context) : Enumerable.Range(2, context.Count - 2).Select(i => Find(context, i));

    private Command? Find(CommandContext context, int index)
    {
        Command? command = commands.TopLevel.FindPath(context[index]);
        return command is not null && command.IsOffered(context.Settings) ? command : null;
    }

    private void Info(CommandContext context) => context.Reply.ArrayOf(Named(context), command =>
    {
        if (command is null)
        {
            context.Reply.Null();
        }
        else
        {
            CommandInfoReply.Write(context.Reply, command);
        }
    });

    private void Docs(CommandContext context) =>
        CommandDocsReply.Write(context.Reply, [.. Named(context).OfType<Command>()]);

    private void List(CommandContext context)
    {
        IEnumerable<Command> listed = commands.Offered(context.Settings);
        if (context.Count > 2)
        {
            listed = context.Count == 5 && context.Is(2, "filterby"u8)
                ? listed.Where(Filter(context))
                : throw Errors.Syntax();
        }

        context.Reply.ArrayOf(listed.Select(command => command.Name));
    }

    private static Func<Command, bool> Filter(CommandContext context) => context.Text(3).ToUpperInvariant() switch
    {
        "MODULE" => command => command.Group == "json" && context.Text(4) == RedisModules.JsonName,
        "ACLCAT" => command => (command.Categories & AclCategory.Find(context.Text(4))) != 0,
        "PATTERN" => command => Glob.IsMatch(context[4], Encoding.ASCII.GetBytes(command.Name), ignoreCase: true),
        _ => throw Errors.Syntax(),
    };

    private void GetKeys(CommandContext context, bool withFlags)
    {
        var request = Request.From([.. Enumerable.Range(2, context.Count - 2).Select(i => context[i].ToArray())]);
        Command command = commands.Find(request) is { } found && found.IsOffered(context.Settings)
            ? found
            : throw new CommandException("ERR Invalid command specified");
        List<int> positions = KeyPositions(command, request);
        context.Reply.Array(positions.Count);
        for (int ordinal = 0; ordinal < positions.Count; ordinal++)
        {
            if (withFlags)
            {
                context.Reply.Array(2);
                context.Reply.Bulk(request[positions[ordinal]]);
                context.Reply.Flags(command.Keys.UseOf(request, ordinal).Names());
            }
            else
            {
                context.Reply.Bulk(request[positions[ordinal]]);
            }
        }
    }

    private static List<int> KeyPositions(Command command, Request request)
    {
        if (command.Keys == NoKeys || command.Keys.FirstUse == KeyUse.Channel)
        {
            throw new CommandException("ERR The command has no key arguments");
        }

        if (!command.Accepts(request.Count))
        {
            throw new CommandException("ERR Invalid number of arguments specified for command");
        }

        List<int> positions = [];
        return command.Keys.Find(request, positions) && positions.Count > 0 ? positions
            : command.Has(NoMandatoryKeys) ? []
            : throw new CommandException("ERR Invalid arguments specified for command");
    }
}
