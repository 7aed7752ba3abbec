using System.Text;
using RespLru.Configuration;
using RespLru.Configuration.Directives;
using RespLru.Protocol;
using RespLru.Runtime;
using RespLru.Text;
using static RespLru.Commands.CommandTraits;

namespace RespLru.Commands.Config;

/// <summary>CONFIG, over the table of directives.</summary>
internal static class ConfigCommands
{
    private const CommandTraits Traits = Admin | NoScript | AnyState;

    public static CommandFamily Family => new("server",
    [
        Command.Container("config", "Reads and changes the server's directives."),
        new("config|get", -3, Traits, KeySpec.NoKeys, "parameter [parameter ...]",
            "Returns the directives that match any of the glob patterns.", Get),
        new("config|set", -4, Traits, KeySpec.NoKeys, "parameter value [parameter value ...]",
            "Changes directives: all of them, or none if one is wrong.", Set),
        new("config|resetstat", 2, Traits, KeySpec.NoKeys, "", "Zeroes the counters in INFO.", ResetStat),
        new("config|rewrite", 2, Traits, KeySpec.NoKeys, "", "Writes changed directives to the config file.", Rewrite),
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
            context.Reply.Bulk(directive.Read(context.Server.Settings));
        }
    }

    private static void Set(CommandContext context)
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
        ServerSettings wanted = context.Server.Settings.Clone();
        Write(changes, wanted);
        MoveListeners(context.Server, wanted);
        Write(changes, context.Server.Settings);
        context.Server.ApplySettings();
        context.Reply.Ok();
    }

    private static void ResetStat(CommandContext context)
    {
        context.Server.ResetStats();
        context.Reply.Ok();
    }

    private static void Rewrite(CommandContext context)
    {
        if (context.Server.Settings.ConfigFile.Length == 0)
        {
            throw new CommandException("ERR The server is running without a config file");
        }

        try
        {
            ConfigRewriter.Rewrite(context.Server.Settings);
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
            || context.Server.Settings.EnableProtectedConfigs.Allows(context.Client)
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

    // The one change that can fail after its value has been checked, so it goes first and undoes itself.
    private static void MoveListeners(ServerState server, ServerSettings wanted)
    {
        (int port, IReadOnlyList<string> addresses) = (server.Settings.Port, server.Settings.Bind);
        if (wanted.Port == port && wanted.Bind.SequenceEqual(addresses))
        {
            return;
        }

        try
        {
            Listen(server, wanted.Port, wanted.Bind);
        }
        catch (IOException)
        {
            Listen(server, port, addresses);
            throw wanted.Port != port
                ? SetFailed("port", "Unable to listen on this port")
                : SetFailed("bind", "Failed to bind to specified addresses.");
        }
    }

    private static void Listen(ServerState server, int port, IReadOnlyList<string> addresses)
    {
        (server.Settings.Port, server.Settings.Bind) = (port, addresses);
        server.Loop.Acceptor.Bind();
        server.Loop.Acceptor.Listen();
    }

    private static CommandException SetFailed(string name, string cause) =>
        new($"ERR CONFIG SET failed (possibly related to argument '{name}') - {cause}");
}
