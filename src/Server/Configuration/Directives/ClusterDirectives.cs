using static RespLru.Configuration.Directives.Directive;
using static RespLru.Configuration.Directives.DirectiveTraits;

namespace RespLru.Configuration.Directives;

/// <summary>The directives for cluster mode that take effect.</summary>
internal static class ClusterDirectives
{
    public static Directive[] All() =>
    [
        OfProperty("cluster-enabled", Syntax.YesNo, s => s.Cluster.IsEnabled,
            (s, v) => s.Cluster = s.Cluster with { IsEnabled = v },
            "Makes the server a cluster of one node, for development and tests.", StartupOnly),
        OfProperty("cluster-config-file", Syntax.Path, s => s.Cluster.ConfigFile,
            (s, v) => s.Cluster = s.Cluster with { ConfigFile = v },
            "Where such a node keeps its ID and its slots.", StartupOnly),
        OfProperty("cluster-require-full-coverage", Syntax.YesNo, s => s.Cluster.RequiresFullCoverage,
            (s, v) => s.Cluster = s.Cluster with { RequiresFullCoverage = v },
            "Refuses every key while any slot has no primary."),
        OfProperty("cluster-allow-reads-when-down", Syntax.YesNo, s => s.Cluster.AllowsReadsWhenDown,
            (s, v) => s.Cluster = s.Cluster with { AllowsReadsWhenDown = v }, "Allows reads even then."),
        OfProperty("cluster-announce-ip", Syntax.Text, s => s.Cluster.AnnouncedHost,
            (s, v) => s.Cluster = s.Cluster with { AnnouncedHost = v },
            "The address that clients are sent to. Empty is the one listened on."),
        OfProperty("cluster-announce-port", Syntax.Int32(max: ushort.MaxValue), s => s.Cluster.AnnouncedPort,
            (s, v) => s.Cluster = s.Cluster with { AnnouncedPort = v },
            "The port that a lone node's clients are sent to. 0 is the one listened on."),
    ];
}
