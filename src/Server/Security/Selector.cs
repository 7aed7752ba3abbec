using RespLru.Engine;
using RespLru.Protocol;

namespace RespLru.Security;

/// <summary>
/// One set of permissions: commands, keys and channels. A request must fit wholly inside one of its user's selectors.
/// </summary>
/// <param name="commands">The commands that it allows.</param>
/// <param name="keys">The patterns of keys, or null for all keys.</param>
/// <param name="channels">The patterns of channels, or null for all channels.</param>
internal sealed class Selector(CommandRules commands, NamePattern[]? keys, NamePattern[]? channels)
{
    public static Selector Everything { get; } = new(CommandRules.All, null, null);

    public CommandRules Commands => commands;

    public NamePattern[]? Keys => keys;

    public NamePattern[]? Channels => channels;

    public bool AllowsEverything => commands.AllowsAll && keys is null && channels is null;

    public bool ReadsAnyKey =>
        keys is null || Array.Exists(keys, pattern => pattern.Text == "*" && pattern.Rights.HasFlag(KeyRights.Read));

    public IEnumerable<string> KeyWords => keys?.Select(pattern => pattern.KeyRule) ?? ["~*"];

    public IEnumerable<string> ChannelWords => channels?.Select(pattern => "&" + pattern.Text) ?? ["&*"];

    /// <summary>The rules that make it again, whatever <c>acl-pubsub-default</c> is.</summary>
    public IEnumerable<string> Words =>
        [.. KeyWords, .. channels is null ? ChannelWords : ChannelWords.Prepend("resetchannels"), .. commands.Words];

    public Denial Judge(Command command, Request request)
    {
        if (!commands.Allows(command, request))
        {
            return new Denial(DenialReason.Command);
        }

        if (keys is not null && FirstForbiddenKey(keys, command.Keys, request) is > 0 and int position)
        {
            return new Denial(DenialReason.Key, position);
        }

        return channels is null || command.Channels == ChannelArguments.None
            ? default
            : JudgeChannels(command.Channels, request);
    }

    /// <summary>
    /// A subscriber's pattern must be one of ours to the letter, since it could match more than ours.
    /// </summary>
    public bool AllowsChannel(ReadOnlySpan<byte> name, bool isPattern)
    {
        foreach (NamePattern pattern in channels ?? [])
        {
            if (isPattern ? pattern.IsSpelled(name) : pattern.Matches(name))
            {
                return true;
            }
        }

        return channels is null;
    }

    /// <summary>Its position, or 0.</summary>
    private static int FirstForbiddenKey(NamePattern[] patterns, KeySpec spec, Request request)
    {
        if (spec.Finder is not null)
        {
            return FirstForbiddenFoundKey(patterns, spec, request);
        }

        // Most commands have only a range, which can be walked without making a list.
        int ordinal = 0;
        int last = spec.LastInRange(request);
        for (int position = spec.FirstPosition; position > 0 && position <= last; position += spec.Step)
        {
            if (!AllowsKey(patterns, request[position], spec.UseOf(request, ordinal++)))
            {
                return position;
            }
        }

        return 0;
    }

    private static int FirstForbiddenFoundKey(NamePattern[] patterns, KeySpec spec, Request request)
    {
        // If the request is found to be malformed, the handler will refuse it too.
        int ordinal = 0;
        List<int> positions = [];
        spec.Find(request, positions);
        foreach (int position in positions)
        {
            if (!AllowsKey(patterns, request[position], spec.UseOf(request, ordinal++)))
            {
                return position;
            }
        }

        return 0;
    }

    // A command that sees only a key's length or type needs neither right, but still needs a pattern that matches.
    private static bool AllowsKey(NamePattern[] patterns, ReadOnlySpan<byte> key, KeyUse use)
    {
        KeyRights needed = ((use & KeyUse.Accesses) != 0 ? KeyRights.Read : 0)
            | ((use & (KeyUse.Updates | KeyUse.Inserts | KeyUse.Deletes)) != 0 ? KeyRights.Write : 0);
        foreach (NamePattern pattern in patterns)
        {
            if ((pattern.Rights & needed) == needed && pattern.Matches(key))
            {
                return true;
            }
        }

        return (use & KeyUse.Channel) != 0;
    }

    private Denial JudgeChannels(ChannelArguments arguments, Request request)
    {
        int last = arguments == ChannelArguments.First ? 1 : request.Count - 1;
        for (int position = 1; position <= last; position++)
        {
            if (!AllowsChannel(request[position], arguments == ChannelArguments.AllPatterns))
            {
                return new Denial(DenialReason.Channel, position);
            }
        }

        return default;
    }
}
