using RespLru.Blocking;
using RespLru.Engine;
using RespLru.Protocol;
using RespLru.PubSub;

namespace RespLru.Cluster;

/// <summary>What a cluster does to the clients of one node that are waiting or listening.</summary>
internal sealed class ClusterSessions(
    ClientList clients, BlockedClients blocked, ClientPause pause, Subscriptions subscriptions)
{
    public void HoldWrites() => pause.HoldWrites();

    public void ReleaseWrites() => pause.ReleaseWrites();

    public void Deliver(byte[] channel, byte[] message, bool isForShard) =>
        _ = isForShard ? subscriptions.PublishToShard(channel, message) : subscriptions.Publish(channel, message);

    /// <summary>Ends the waits and the shard subscriptions whose slots this node no longer serves.</summary>
    /// <param name="redirection">The error for a blocked command, or null if it may go on waiting.</param>
    /// <param name="isInShard">Whether this node's shard owns a slot.</param>
    public void Redirect(Func<Client, Command, Request, string?> redirection, Func<int, bool> isInShard)
    {
        foreach (Client client in clients.ToList())
        {
            if (BlockedClients.WaitOf(client) is var (command, request)
                && redirection(client, command, request) is { } error)
            {
                blocked.Unblock(client, error);
            }

            foreach (Topic topic in subscriptions.ShardChannels.TopicsOf(client))
            {
                if (!isInShard(HashSlot.Of(topic.Name)))
                {
                    Unsubscribe(client, topic);
                }
            }
        }
    }

    // Clients take this message as the sign to subscribe again, at the slot's new owner.
    private void Unsubscribe(Client client, Topic topic)
    {
        subscriptions.Unsubscribe(client, SubscriptionKind.ShardChannel, topic.Name);
        ReplyWriter push = client.BeginPush();
        push.Push(3);
        push.Bulk("sunsubscribe"u8);
        push.Bulk(topic.Name);
        push.Integer(subscriptions.CountFor(client, SubscriptionKind.ShardChannel));
        client.EndPush();
    }
}
