namespace RespLru.Configuration;

/// <summary>The values of the directives for cluster mode.</summary>
internal sealed record ClusterSettings
{
    public bool IsEnabled { get; init; }

    public string ConfigFile { get; init; } = "nodes.conf";

    public bool RequiresFullCoverage { get; init; } = true;

    public bool AllowsReadsWhenDown { get; init; }

    public string AnnouncedHost { get; init; } = "";

    public int AnnouncedPort { get; init; }
}
