using RespLru.Protocol;
using RespLru.Security;

namespace RespLru.Commands.Operations;

/// <summary>The replies of ACL GETUSER and ACL LOG.</summary>
internal static class AclReplies
{
    public static string NameOf(DenialReason reason) => reason.ToString().ToLowerInvariant();

    public static void Write(ReplyWriter reply, User user)
    {
        reply.Map(6);
        reply.Bulk("flags");
        string[] flags = [.. user.Flags];
        reply.Set(flags.Length);
        Array.ForEach(flags, reply.Bulk);
        reply.Bulk("passwords");
        reply.ArrayOf(user.Digests);
        WriteFields(reply, user.Root);
        reply.Bulk("selectors");
        reply.ArrayOf(user.OtherSelectors, selector =>
        {
            reply.Map(3);
            WriteFields(reply, selector);
        });
    }

    public static void Write(ReplyWriter reply, AclLogEntry entry, long now)
    {
        reply.Map(10);
        reply.Field("count", entry.Count);
        reply.Field("reason", NameOf(entry.Refusal.Reason));
        reply.Field("context", entry.Refusal.Setting);
        reply.Field("object", entry.Refusal.Subject);
        reply.Field("username", entry.Refusal.UserName);
        reply.Field("age-seconds", (now - entry.UpdatedAt) / 1000.0);
        reply.Field("client-info", entry.ClientLine);
        reply.Field("entry-id", entry.Id);
        reply.Field("timestamp-created", entry.CreatedAt);
        reply.Field("timestamp-last-updated", entry.UpdatedAt);
    }

    private static void WriteFields(ReplyWriter reply, Selector selector)
    {
        reply.Field("commands", string.Join(' ', selector.Commands.Words));
        reply.Field("keys", string.Join(' ', selector.KeyWords));
        reply.Field("channels", string.Join(' ', selector.ChannelWords));
    }
}
