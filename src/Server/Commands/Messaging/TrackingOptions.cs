using RespLru.Engine;
using RespLru.Tracking;

namespace RespLru.Commands.Messaging;

/// <summary>The options of CLIENT TRACKING.</summary>
internal sealed class TrackingOptions
{
    private bool _broadcast;
    private bool _optIn;
    private bool _optOut;

    public TrackingOptions(CommandContext context, ClientList clients)
    {
        for (int i = 3; i < context.Count; i++)
        {
            bool hasValue = i + 1 < context.Count;
            if (hasValue && context.Is(i, "redirect"u8))
            {
                ReadRedirect(context, clients, ++i);
            }
            else if (hasValue && context.Is(i, "prefix"u8))
            {
                Prefixes.Add(context[++i].ToArray());
            }
            else
            {
                ReadSwitch(context, i);
            }
        }
    }

    public long RedirectId { get; private set; }

    public bool SkipsOwnWrites { get; private set; }

    public List<byte[]> Prefixes { get; } = [];

    public TrackingMode Mode =>
        _broadcast ? TrackingMode.Broadcast
        : _optIn ? TrackingMode.OptIn
        : _optOut ? TrackingMode.OptOut
        : TrackingMode.Default;

    /// <summary>Refuses options that contradict each other, or the tracking that the client already has on.</summary>
    public void Check(Tracker? current)
    {
        const string TurnOffFirst =
            "before disabling tracking for this client, and then re-enabling it with a different mode.";
        string? error = (_broadcast, _optIn, _optOut, current?.Mode) switch
        {
            (false, _, _, _) when Prefixes.Count > 0 => "PREFIX option requires BCAST mode to be enabled",
            (false, _, _, TrackingMode.Broadcast) or (true, _, _, not (null or TrackingMode.Broadcast)) =>
                $"You can't switch BCAST mode on/off {TurnOffFirst}",
            (true, true, _, _) or (true, _, true, _) => "OPTIN and OPTOUT are not compatible with BCAST",
            (_, true, true, _) => "You can't specify both OPTIN mode and OPTOUT mode",
            (_, true, _, TrackingMode.OptOut) or (_, _, true, TrackingMode.OptIn) =>
                $"You can't switch OPTIN/OPTOUT mode {TurnOffFirst}",
            _ => FindOverlap(current?.Prefixes ?? []),
        };
        if (error is not null)
        {
            throw new CommandException("ERR " + error);
        }
    }

    private static bool Overlap(ReadOnlySpan<byte> first, ReadOnlySpan<byte> second) =>
        first.StartsWith(second) || second.StartsWith(first);

    private static string? DescribeOverlap(byte[] prefix, IEnumerable<byte[]> others, string whichOthers) =>
        others.FirstOrDefault(other => Overlap(prefix, other)) is { } found
            ? $"Prefix '{Errors.Quote(prefix, int.MaxValue)}' overlaps with {whichOthers} prefix "
                + $"'{Errors.Quote(found, int.MaxValue)}'. Prefixes for a single client must not overlap."
            : null;

    private string? FindOverlap(List<byte[]> existing)
    {
        string? overlap = null;
        for (int i = 0; i < Prefixes.Count && overlap is null; i++)
        {
            overlap = DescribeOverlap(Prefixes[i], existing, "an existing")
                ?? DescribeOverlap(Prefixes[i], Prefixes.Skip(i + 1), "another provided");
        }

        return overlap;
    }

    private void ReadRedirect(CommandContext context, ClientList clients, int index)
    {
        if (RedirectId != 0)
        {
            throw new CommandException("ERR A client can only redirect to a single other client");
        }

        RedirectId = context.Integer(index);
        if (clients.Find(RedirectId) is null)
        {
            throw new CommandException("ERR The client ID you want redirect to does not exist");
        }
    }

    private void ReadSwitch(CommandContext context, int index)
    {
        if (context.Is(index, "bcast"u8))
        {
            _broadcast = true;
        }
        else if (context.Is(index, "optin"u8))
        {
            _optIn = true;
        }
        else if (context.Is(index, "optout"u8))
        {
            _optOut = true;
        }
        else
        {
            SkipsOwnWrites = context.Is(index, "noloop"u8) ? true : throw Errors.Syntax();
        }
    }
}
