using RespLru.Engine;
using RespLru.Protocol;

namespace RespLru.Tracking;

/// <summary>A client that has tracking on: its options, and the way to reach it.</summary>
internal sealed class Tracker(Client client, ClientList clients)
{
    public Client Client => client;

    public TrackingMode Mode { get; set; }

    /// <summary>The ID of the client that gets the messages in its place, or 0.</summary>
    public long RedirectId { get; set; }

    /// <summary>True once a message has found the client of <see cref="RedirectId"/> gone.</summary>
    public bool IsRedirectBroken { get; set; }

    /// <summary>NOLOOP: it does not hear of its own writes.</summary>
    public bool SkipsOwnWrites { get; set; }

    /// <summary>True from CLIENT CACHING to the end of the next command, transaction or script.</summary>
    public bool IsCachingOverridden { get; set; }

    /// <summary>The client's <see cref="Client.RequestCount"/> when it last ran a command.</summary>
    public long LastRequestRun { get; set; }

    /// <summary>Its prefixes in broadcast mode, in order. <see cref="PrefixTable"/> keeps them.</summary>
    public List<byte[]> Prefixes { get; } = [];

    public bool RemembersReads => Mode switch
    {
        TrackingMode.OptIn => IsCachingOverridden,
        TrackingMode.OptOut => !IsCachingOverridden,
        _ => Mode == TrackingMode.Default,
    };

    /// <summary>Tells it to drop these keys from its cache or, given none, everything.</summary>
    public void Invalidate(params ReadOnlySpan<byte[]> keys)
    {
        Client? target = RedirectId == 0 ? client : clients.Find(RedirectId);
        if (target is null)
        {
            ReportBrokenRedirect();
            return;
        }

        // RESP2 has no pushes, so only another connection that is in subscribed mode can take the message.
        if (target.IsClosing || !(target.Reply.IsResp3 || (RedirectId != 0 && target.IsSubscriber)))
        {
            return;
        }

        ReplyWriter push = target.BeginPush();
        if (push.IsResp3)
        {
            push.Push(2);
            push.Bulk("invalidate"u8);
        }
        else
        {
            push.Push(3);
            push.Bulk("message"u8);
            push.Bulk("__redis__:invalidate"u8);
        }

        WriteKeys(push, keys);
        target.EndPush();
    }

    private static void WriteKeys(ReplyWriter push, ReadOnlySpan<byte[]> keys)
    {
        if (keys.IsEmpty)
        {
            push.Null();
            return;
        }

        push.Array(keys.Length);
        foreach (byte[] key in keys)
        {
            push.Bulk(key);
        }
    }

    private void ReportBrokenRedirect()
    {
        IsRedirectBroken = true;
        if (client.Reply.IsResp3 && !client.IsClosing)
        {
            ReplyWriter push = client.BeginPush();
            push.Push(2);
            push.Bulk("tracking-redir-broken"u8);
            push.Integer(RedirectId);
            client.EndPush();
        }
    }
}
