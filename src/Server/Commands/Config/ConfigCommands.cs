using System.Text;
using RespLru.Configuration;
using RespLru.Configuration.Directives;
using RespLru.Engine;
using RespLru.Protocol;
using RespLru.Security;
using RespLru.Text;
using static RespLru.Engine.CommandTraits;

namespace RespLru.Commands.Config;

/// <summary>CONFIG, over the table of directives.</summary>
internal sealed class ConfigCommands(ServerEvents events, UserStorage users)
{
    private const CommandTraits Traits = Admin | NoScript | AnyState;
    private const int MaxDirectiveNameBytes = 64;

    public CommandFamily Family => new("server", AclCategories.None,
    [
        Command.Container("config", "2.0.0", "Reads and changes the server's directives."),
        new("config|get", "2.0.0", -3, Traits, KeySpec.NoKeys, "parameter [parameter ...]",
            "Returns the directives that match any of the glob patterns.", Get)
        { LaterOptions = [LaterOption.WordsPast("7.0.0", 3)] },
        new("config|set", "2.0.0", -4, Traits, KeySpec.NoKeys, "parameter value [parameter value ...]",
            "Changes directives: all of them, or none if one is wrong.", Set)
        {
            IsSecret = FollowsSecretDirective,
            LaterOptions = [LaterOption.WordsPast("7.0.0", 4)],
        },
        new("config|resetstat", "2.0.0", 2, Traits, KeySpec.NoKeys, "", "Zeroes the counters in INFO.", ResetStat),
        new("config|rewrite", "2.8.0", 2, Traits, KeySpec.NoKeys, "", "Writes changed directives to the config file.",
            Rewrite),
    ]);

    private static void Get(CommandContext context)
    {
        OrderedDictionary<string, Directive> found = new(StringComparer.OrdinalIgnoreCase);
        for (int i = 2; i < context.Count; i++)
        {
            // An exact name comes back as the client spelled it.
            if (!context[i].ContainsAny("*?["u8))
            {
                if (Find(context, i) is { } directive)
                {
                    found.TryAdd(context.Text(i), directive);
                }

                continue;
            }

            foreach ((string name, Directive directive) in DirectiveTable.ByName)
            {
                if (!directive.Has(DirectiveTraits.Hidden | DirectiveTraits.Statement)
                    && Glob.IsMatch(context[i], Encoding.ASCII.GetBytes(name), ignoreCase: true))
                {
                    found.TryAdd(name, directive);
                }
            }
        }

        context.Reply.Map(found.Count);
        foreach ((string name, Directive directive) in found)
        {
            context.Reply.Bulk(name);
            context.Reply.Bulk(directive.Read(context.Settings));
        }
    }

    private void Set(CommandContext context)
    {
        if (context.Count % 2 != 0)
        {
            throw Errors.Syntax();
        }

        OrderedDictionary<string, (Directive Directive, byte[] Value)> changes = [];
        for (int i = 2; i < context.Count; i += 2)
        {
            Directive directive = FindSettable(context, i);
            if (!changes.TryAdd(context.Text(i).ToLowerInvariant(), (directive, context[i + 1].ToArray())))
            {
                throw SetFailed(context.Text(i), "duplicate parameter");
            }
        }

        // A dry run on a copy finds any bad value before the first real change.
        ServerSettings wanted = context.Settings.Clone();
        Write(changes, wanted);
        try
        {
            events.RaiseSettingsProposed(wanted);
        }
        catch (SettingRefusedException refusal)
        {
            throw SetFailed(refusal.Directive, refusal.Message);
        }

        Write(changes, context.Settings);
        events.RaiseSettingsChanged();
        context.Reply.Ok();
    }

    private void ResetStat(CommandContext context)
    {
        events.RaiseStatsReset();
        context.Reply.Ok();
    }

    private void Rewrite(CommandContext context)
    {
        if (context.Settings.ConfigFile.Length == 0)
        {
            throw new CommandException("ERR The server is running without a config file");
        }

        try
        {
            ConfigRewriter.Rewrite(context.Settings, users.ConfigLines);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ConfigurationException)
        {
            throw new CommandException($"ERR Rewriting config file: {ReplyText.FromUnicode(error.Message)}");
        }

        context.Reply.Ok();
    }

    private static Directive? Find(CommandContext context, int index) =>
        DirectiveTable.Find(context.Text(index)) is { } directive && !directive.Has(DirectiveTraits.Statement)
            ? directive
            : null;

    private static Directive FindSettable(CommandContext context, int index)
    {
        Directive directive = Find(context, index) ?? throw new CommandException(
            $"ERR Unknown option or number of arguments for CONFIG SET - '{Errors.Quote(context[index])}'");
        if (directive.Has(DirectiveTraits.StartupOnly))
        {
            throw SetFailed(context.Text(index), "can't set immutable config");
        }

        return !directive.Has(DirectiveTraits.Protected)
            || context.Client.Has(context.Settings.EnableProtectedConfigs)
            ? directive
            : throw SetFailed(context.Text(index), "can't set protected config");
    }

    private static void Write(OrderedDictionary<string, (Directive, byte[])> changes, ServerSettings settings)
    {
        foreach ((string name, (Directive directive, byte[] value)) in changes)
        {
            try
            {
                directive.Write(settings, value);
            }
            catch (ConfigurationException error)
            {
                throw SetFailed(name, error.Message);
            }
        }
    }

    private static bool FollowsSecretDirective(CommandContext context, int index) =>
        context[index - 1].Length <= MaxDirectiveNameBytes && DirectiveTable.IsSecret(context.Text(index - 1));

    private static CommandException SetFailed(string name, string cause) =>
        new($"ERR CONFIG SET failed (possibly related to argument '{name}') - {cause}");
}
