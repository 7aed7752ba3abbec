using System.Runtime.CompilerServices;
using System.Text;
using RespLru.Configuration;
using RespLru.Protocol;

namespace RespLru.Engine;

/// <summary>Every command. Each server has its own, whose handlers are bound to that server's features.</summary>
internal sealed class CommandTable
{
    private readonly List<Command> _all = [];
    private CommandIndex _declared = new([]);
    private HashSet<Command>? _removed;

    /// <summary>Commands and subcommands, in the order declared.</summary>
    public IReadOnlyList<Command> All => _all;

    /// <summary>The commands by the names that clients must use.</summary>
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

        TopLevel = _declared = new CommandIndex(topLevel);
    }

    /// <summary>Hides from clients the commands and options that came after a version of Redis.</summary>
    public void LimitTo(RedisVersion version)
    {
        if (version == RedisVersion.Newest)
        {
            return;
        }

        foreach (Command command in _declared.Commands)
        {
            command.LimitTo(version);
            if (command.Subcommands?.Commands is { } children)
            {
                foreach (Command child in children)
                {
                    child.LimitTo(version);
                }

                command.Subcommands = new CommandIndex([.. children.Where(child => !child.IsTooNew)]);
            }
        }

        TopLevel = new CommandIndex([.. _declared.Commands.Where(command => !command.IsTooNew)]);
    }

    /// <summary>Gives clients these names in place of the declared ones. A command left out has none.</summary>
    public void Rename(IReadOnlyDictionary<string, Command> byName)
    {
        Dictionary<Command, string> names = byName.ToDictionary(pair => pair.Value, pair => pair.Key);
        TopLevel = new CommandIndex([.. names.Keys.Where(command => !command.IsTooNew)], command => names[command]);
        _removed = [.. _declared.Commands.Except(names.Keys)];
        foreach (Command command in _declared.Commands)
        {
            command.IsRenamed = names.GetValueOrDefault(command) != command.Name;
        }
    }

    /// <summary>The command or subcommand that a request names, or null.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Command? Find(Request request) => Find(TopLevel, request);

    /// <summary>
    /// The same for an effect. Ours have the declared names, whatever is renamed, and Redis's have the new ones.
    /// </summary>
    public Command? FindEffect(Request request) =>
        Find(_declared, request) ?? Find(request) ?? FindTooNewSubcommand(request);

    /// <summary>
    /// The command declared with a name such as <c>get</c> or <c>config|set</c>, as ACL rules name it.
    /// </summary>
    public Command? FindDeclared(ReadOnlySpan<byte> name) => _declared.FindPath(name);

    /// <summary>Those of <see cref="All"/> that the settings do not hide.</summary>
    public IEnumerable<Command> Offered(ServerSettings settings) =>
        _all.Where(command => command.IsOffered(settings) && _removed?.Contains(command.Parent ?? command) != true);

    /// <summary>The error for a request that names no command.</summary>
    public string UnknownText(Request request) =>
        TopLevel.Find(request[0]) is { Subcommands: not null } parent && !parent.Has(CommandTraits.TestOnly)
            ? Errors.UnknownSubcommandText(request)
            : Errors.UnknownCommandText(request);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Command? Find(CommandIndex index, Request request)
    {
        Command? command = index.Find(request[0]);
        return command?.Subcommands is { } subcommands && request.Count > 1 ? subcommands.Find(request[1]) : command;
    }

    /// <summary>The handler of any HELP subcommand.</summary>
    public static void Help(CommandContext context)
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

    private Command? FindTooNewSubcommand(Request request) =>
        request.Count > 1 && _declared.Find(request[0]) is { } parent
            ? _all.Find(command => command.Parent == parent
                && Ascii.EqualsIgnoreCase(request[1], command.Name.AsSpan(parent.Name.Length + 1)))
            : null;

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
