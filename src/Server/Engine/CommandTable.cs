using System.Runtime.CompilerServices;
using RespLru.Configuration;
using RespLru.Protocol;

namespace RespLru.Engine;

/// <summary>Every command. Each server has its own, whose handlers are bound to that server's features.</summary>
internal sealed class CommandTable
{
    private readonly List<Command> _all = [];

    /// <summary>Commands and subcommands, in the order declared.</summary>
    public IReadOnlyList<Command> All => _all;

    public CommandIndex TopLevel { get; private set; } = new([]);

    /// <summary>
    /// Fills the table, once. It starts empty because some handlers and features are given the table.
    /// </summary>
    public void Declare(CommandFamily[] families)
    {
        var topLevel = new List<Command>();
        var subcommands = new Dictionary<string, List<Command>>();
        foreach (CommandFamily family in families)
        {
            foreach (Command command in family.Commands)
            {
                Register(command, family);
                if (command.Name.Split('|') is [string parent, _])
                {
                    subcommands.TryAdd(parent, []);
                    subcommands[parent].Add(command);
                }
                else
                {
                    topLevel.Add(command);
                }
            }
        }

        foreach (Command parent in topLevel)
        {
            if (subcommands.TryGetValue(parent.Name, out List<Command>? children))
            {
                Adopt(parent, children);
            }
        }

        TopLevel = new CommandIndex(topLevel);
    }

    /// <summary>The command or subcommand that a request names, or null.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Command? Find(Request request)
    {
        Command? command = TopLevel.Find(request[0]);
        return command?.Subcommands is { } subcommands && request.Count > 1 ? subcommands.Find(request[1]) : command;
    }

    /// <summary>Those of <see cref="All"/> that the settings do not hide.</summary>
    public IEnumerable<Command> Offered(ServerSettings settings) => _all.Where(command => command.IsOffered(settings));

    /// <summary>The error for a request that names no command.</summary>
    public string UnknownText(Request request) =>
        TopLevel.Find(request[0]) is { Subcommands: not null } parent && !parent.Has(CommandTraits.TestOnly)
            ? Errors.UnknownSubcommandText(request)
            : Errors.UnknownCommandText(request);

    private static void Help(CommandContext context)
    {
        Command parent = context.Command.Parent!;
        IReadOnlyList<Command> children = parent.Subcommands!.Commands;
        context.Reply.Array(1 + (2 * children.Count));
        context.Reply.Status(
            $"{parent.Name.ToUpperInvariant()} <subcommand> [<arg> [value] [opt] ...]. Subcommands are:");
        foreach (Command child in children)
        {
            context.Reply.Status(
                $"{child.Name[(parent.Name.Length + 1)..].ToUpperInvariant()} {child.Syntax}".TrimEnd());
            context.Reply.Status("    " + child.Summary);
        }
    }

    private void Adopt(Command parent, List<Command> children)
    {
        string helpName = parent.Name + "|help";
        if (!children.Exists(child => child.Name == helpName))
        {
            CommandTraits traits = CommandTraits.AnyState | (parent.Traits & CommandTraits.TestOnly);
            children.Add(
                new Command(helpName, parent.Since, 2, traits, KeySpec.NoKeys, "", "Lists the subcommands.", Help));
            Register(children[^1], parent.Family);
        }

        children.ForEach(child => child.Parent = parent);
        parent.Subcommands = new CommandIndex(children);
    }

    private void Register(Command command, CommandFamily family)
    {
        command.Id = _all.Count;
        command.Family = family;
        _all.Add(command);
    }
}
