using RespLru.Engine.Statistics;

namespace RespLru.Diagnostics.Info;

/// <summary>A section of INFO. A field that Redis has and that would mean nothing here is left out.</summary>
internal sealed record InfoSection(string Title, params Action<InfoText>[] Writers)
{
    /// <summary>Whether INFO gives it without being asked for it by name.</summary>
    public bool IsDefault { get; init; } = true;

    /// <summary>The version of Redis that brought it, if that is later than 6.0.</summary>
    public string Since { get; init; } = "";
}

/// <summary>Builds INFO's reply.</summary>
internal static class InfoReport
{
    /// <summary>The named sections, each once and in a fixed order. No names mean the default ones.</summary>
    public static byte[] Build(InfoSection[] sections, IEnumerable<string> names)
    {
        var wanted = new HashSet<string>(names.DefaultIfEmpty("default"), StringComparer.OrdinalIgnoreCase);
        bool wantsAll = wanted.Contains("all") || wanted.Contains("everything");
        var info = new InfoText();
        foreach (InfoSection section in sections)
        {
            if (wantsAll || wanted.Contains(section.Title) || (section.IsDefault && wanted.Contains("default")))
            {
                info.Heading(section.Title);
                Array.ForEach(section.Writers, write => write(info));
            }
        }

        return info.ToUtf8();
    }
}
