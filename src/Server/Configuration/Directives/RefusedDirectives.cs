using static RespLru.Configuration.Directives.DirectiveTraits;

namespace RespLru.Configuration.Directives;

/// <summary>Redis's directives that promise something this server cannot do. To ignore them would be unsafe.</summary>
internal static class RefusedDirectives
{
    private static readonly Syntax Words = Syntax.Text with { IsList = true };

    public static IReadOnlyList<Directive> All { get; } =
    [
        Refused("tls-auth-clients-user", Syntax.Choice("CN", "off"), "off", "a certificate does not sign a client in"),
        Refused("tls-cluster", Syntax.YesNo, "no", "there is no cluster bus"),
        Directive.OfText("loadmodule", Words, _ => "", (_, line) => CheckModule(line)) with
        {
            Effect = DirectiveEffect.Refused,
            Traits = Statement,
            Summary = "no module can be loaded; a line for `rejson.so` is accepted, since JSON is built in",
        },
    ];

    private static Directive Refused(string name, Syntax syntax, string off, string why, DirectiveTraits traits = None)
    {
        return Directive.OfText(name, syntax, _ => off, Check) with
        {
            Effect = DirectiveEffect.Refused,
            Traits = traits,
            Summary = why,
        };

        void Check(ServerSettings settings, string text)
        {
            if (!syntax.Normalize(text).Equals(off, StringComparison.OrdinalIgnoreCase))
            {
                throw Unsupported(why);
            }
        }
    }

    private static void CheckModule(string line)
    {
        if (line.Length > 0 && RedisModules.RefusalOfLoading(line) is { } why)
        {
            throw Unsupported(why);
        }
    }

    private static ConfigurationException Unsupported(string why) => new($"not supported: {why}");
}
