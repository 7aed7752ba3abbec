using RespLru.Configuration;
using RespLru.Engine;

namespace RespLru.Security;

/// <summary>Carries out the <c>rename-command</c> lines. No message shows a new name, which is a secret.</summary>
internal static class CommandRenames
{
    /// <exception cref="ConfigurationException">A line is wrong.</exception>
    public static void Apply(ServerSettings settings, CommandTable commands)
    {
        Dictionary<string, Command>? byName = null;
        foreach (ConfigStatement statement in settings.Statements.Where(one =>
            one.Directive == ConfigStatement.RenameCommand))
        {
            byName ??= commands.TopLevel.Commands.ToDictionary(one => one.Name, StringComparer.OrdinalIgnoreCase);
            if (statement.Words is not [string oldName, string newName])
            {
                throw statement.Wrong("takes a command and its new name, or \"\" to remove it");
            }

            if (!byName.Remove(oldName, out Command? command))
            {
                throw statement.Wrong("no such command");
            }

            if (newName.AsSpan().ContainsAnyExceptInRange(' ', '~'))
            {
                throw statement.Wrong("the new name must be printable ASCII");
            }

            // A YAML list in a compose file passes the quotes on.
            if (newName is not ("" or "\"\"" or "''") && !byName.TryAdd(newName, command))
            {
                throw statement.Wrong("a command already has the new name");
            }
        }

        if (byName is not null)
        {
            commands.Rename(byName);
        }
    }
}
