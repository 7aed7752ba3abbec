using RespLru.Engine;
using RespLru.Hosting;

namespace RespLru;

/// <summary>Chooses the commands to strike or wait for. It sees what clients send, not what scripts call.</summary>
public sealed class CommandMatch
{
    private readonly Func<ReceivedCommand, bool> _predicate;

    private CommandMatch(Func<ReceivedCommand, bool> predicate) => _predicate = predicate;

    /// <summary>Commands of these names, in any letter case. <c>CLIENT</c> covers <c>CLIENT LIST</c>.</summary>
    /// <exception cref="ArgumentException">No name is given, or there is no such command.</exception>
    public static CommandMatch Named(params string[] names)
    {
        ArgumentNullException.ThrowIfNull(names);
        if (names.Length == 0)
        {
            throw new ArgumentException("Name at least one command.", nameof(names));
        }

        HashSet<string?> commands = [.. names.Select(name =>
            CommandCatalog.Declarations.All.FirstOrDefault(
                command => command.Title.Equals(name, StringComparison.OrdinalIgnoreCase))?.Name
            ?? throw new ArgumentException($"There is no command named '{name}'.", nameof(names)))];
        return new(received => commands.Contains(received.Declaration?.Name)
            || commands.Contains(received.Declaration?.Parent?.Name));
    }

    /// <summary>Commands that have this among their keys.</summary>
    public static CommandMatch Key(string key)
    {
        ArgumentNullException.ThrowIfNull(key);
        return new(received => received.Keys.Contains(key));
    }

    /// <summary>
    /// Commands that a predicate accepts. It runs on the server's thread, so it must not call the server.
    /// </summary>
    public static CommandMatch Where(Func<ReceivedCommand, bool> predicate)
    {
        ArgumentNullException.ThrowIfNull(predicate);
        return new(predicate);
    }

    internal bool Accepts(ReceivedCommand command) => _predicate(command);

    internal bool Matches(CommandContext context) =>
        _predicate(new ReceivedCommand(context.Client, context.Request, context.Command));
}
