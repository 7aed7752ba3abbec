using RespLru.Engine;
using RespLru.Protocol;
using RespLru.Tracking;
using static RespLru.Engine.CommandTraits;
using static RespLru.Engine.KeySpec;

namespace RespLru.Commands.Messaging;

/// <summary>The subcommands of CLIENT for client-side caching.</summary>
internal sealed class TrackingCommands(ClientTracking tracking, ClientList clients)
{
    public CommandFamily Family => new("connection", AclCategories.Connection,
    [
        new("client|tracking", "6.0.0", -3, NoScript | AnyState | NeedsConnection, NoKeys,
            "<ON | OFF> [REDIRECT client-id] [PREFIX prefix [PREFIX prefix ...]] [BCAST] [OPTIN] [OPTOUT] [NOLOOP]",
            "Turns on or off the messages that invalidate a client's cache.", SetTracking),
        new("client|caching", "6.0.0", 3, NoScript | AnyState, NoKeys, "<YES | NO>",
            "Says whether to track the keys that the next command reads.", SetCaching),
        new("client|getredir", "6.0.0", 2, NoScript | AnyState, NoKeys, "",
            "Gives the ID of the client that gets this one's invalidations.",
            context => context.Reply.Integer(TrackerOf(context)?.RedirectId ?? -1)),
        new("client|trackinginfo", "6.2.0", 2, NoScript | AnyState, NoKeys, "", "Describes this client's tracking.",
            Describe),
    ]);

    private Tracker? TrackerOf(CommandContext context) => tracking.Find(context.Client);

    private void SetTracking(CommandContext context)
    {
        var options = new TrackingOptions(context, clients);
        if (context.Is(2, "on"u8))
        {
            Enable(context, options);
        }
        else if (context.Is(2, "off"u8))
        {
            tracking.Disable(context.Client);
        }
        else
        {
            throw Errors.Syntax();
        }

        context.Reply.Ok();
    }

    private void Enable(CommandContext context, TrackingOptions options)
    {
        if (context.Client.Role != ClientRole.Connection)
        {
            throw new CommandException("ERR CLIENT TRACKING needs a connection to send invalidations to");
        }

        options.Check(TrackerOf(context));
        Tracker tracker = tracking.Enable(context.Client);
        tracker.Mode = options.Mode;
        tracker.RedirectId = options.RedirectId;
        tracker.IsRedirectBroken = false;
        tracker.SkipsOwnWrites = options.SkipsOwnWrites;
        if (options.Mode == TrackingMode.Broadcast)
        {
            foreach (byte[] prefix in options.Prefixes.DefaultIfEmpty([]))
            {
                tracking.Prefixes.Follow(tracker, prefix);
            }
        }
    }

    private void SetCaching(CommandContext context)
    {
        Tracker tracker = TrackerOf(context) ?? throw new CommandException(
            "ERR CLIENT CACHING can be called only when the client is in tracking mode "
            + "with OPTIN or OPTOUT mode enabled");
        bool yes = context.Is(2, "yes"u8);
        if (!yes && !context.Is(2, "no"u8))
        {
            throw Errors.Syntax();
        }

        if (tracker.Mode != (yes ? TrackingMode.OptIn : TrackingMode.OptOut))
        {
            throw new CommandException(yes
                ? "ERR CLIENT CACHING YES is only valid when tracking is enabled in OPTIN mode."
                : "ERR CLIENT CACHING NO is only valid when tracking is enabled in OPTOUT mode.");
        }

        tracker.IsCachingOverridden = true;
        context.Reply.Ok();
    }

    private void Describe(CommandContext context)
    {
        Tracker? tracker = TrackerOf(context);
        List<string> flags = tracker is null ? ["off"] : FlagsOf(tracker);
        List<byte[]> prefixes = tracker?.Prefixes ?? [];
        ReplyWriter reply = context.Reply;
        reply.Map(3);
        reply.Bulk("flags"u8);
        reply.Set(flags.Count);
        flags.ForEach(reply.Bulk);
        reply.Bulk("redirect"u8);
        reply.Integer(tracker?.RedirectId ?? -1);
        reply.Bulk("prefixes"u8);
        reply.Array(prefixes.Count);
        prefixes.ForEach(prefix => reply.Bulk(prefix));
    }

    private static List<string> FlagsOf(Tracker tracker)
    {
        List<string> flags = tracker.Mode switch
        {
            TrackingMode.Broadcast => ["on", "bcast"],
            TrackingMode.OptIn => tracker.IsCachingOverridden ? ["on", "optin", "caching-yes"] : ["on", "optin"],
            TrackingMode.OptOut => tracker.IsCachingOverridden ? ["on", "optout", "caching-no"] : ["on", "optout"],
            _ => ["on"],
        };
        if (tracker.SkipsOwnWrites)
        {
            flags.Add("noloop");
        }

        if (tracker.IsRedirectBroken)
        {
            flags.Add("broken_redirect");
        }

        return flags;
    }
}
