using static RespLru.Configuration.Directives.Directive;
using static RespLru.Configuration.Directives.DirectiveTraits;

namespace RespLru.Configuration.Directives;

/// <summary>The directives about how the program starts and stops.</summary>
internal static class ProcessDirectives
{
    public static Directive[] All()
    {
        var shutdown = new Syntax<SignalShutdown>("default|save|nosave|now|force ...", ParseShutdown, FormatShutdown)
        {
            IsList = true,
        };
        return
        [
            OfProperty("defaults", Syntax.Choice<DefaultSet>(), s => s.Defaults, (s, v) => s.Defaults = v,
                "Whose defaults apply. Under the name redis-server, the program takes Redis's. Not in Redis.",
                StartupOnly),
            OfProperty("daemonize", Syntax.YesNo, s => s.Daemonize, (s, v) => s.Daemonize = v,
                "With Redis's defaults, the program returns once a server in the background is listening.",
                StartupOnly),
            OfProperty("supervised", Syntax.Choice<Supervisor>(), s => s.Supervised, (s, v) => s.Supervised = v,
                "Tells systemd when the server is ready, for a unit of Type=notify. upstart has no effect.",
                StartupOnly),
            OfProperty("shutdown-on-sigterm", shutdown, s => s.ShutdownOnSigterm, (s, v) => s.ShutdownOnSigterm = v,
                "Whether SIGTERM saves a snapshot. By default it does if there is a save schedule."),
            OfProperty("shutdown-on-sigint", shutdown, s => s.ShutdownOnSigint, (s, v) => s.ShutdownOnSigint = v,
                "The same for Ctrl-C."),
        ];
    }

    /// <summary>One line for each of these that was set in the hope of an effect that it does not have.</summary>
    public static IEnumerable<string> Warnings(ServerSettings settings)
    {
        if (settings is { Daemonize: true, Defaults: DefaultSet.RespLru })
        {
            yield return "'daemonize' has no effect: the server stays in the foreground, unless 'defaults' is redis";
        }

        if (settings is { Supervised: Supervisor.Upstart or Supervisor.Systemd, IsSupervised: false })
        {
            yield return "'supervised' has no effect: only systemd can be told, through NOTIFY_SOCKET";
        }
    }

    private static SignalShutdown ParseShutdown(string text)
    {
        SignalShutdown options = Syntax.Words(text).Select(Syntax.Choice<SignalShutdown>().Parse)
            .Aggregate(SignalShutdown.Default, (all, one) => all | one);
        return options.HasFlag(SignalShutdown.Save | SignalShutdown.NoSave)
            ? throw new ConfigurationException("shutdown options SAVE and NOSAVE can't be used simultaneously")
            : options;
    }

    private static string FormatShutdown(SignalShutdown options) =>
        options == SignalShutdown.Default ? "default" : options.ToString().Replace(",", "").ToLowerInvariant();
}
