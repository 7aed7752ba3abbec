using RespLru.Engine;
using RespLru.Protocol;
using RespLru.Text;

namespace RespLru.PubSub;

/// <summary>Who listens to what, and the delivery of messages to them.</summary>
/// <remarks>
/// A message is written straight into each subscriber's output, which is sent once at the end of the loop's turn. A
/// subscriber that passes its output limit is closed there and then, but leaves these tables only after the command,
/// so a delivery never changes the table that it walks.
/// </remarks>
internal sealed class Subscriptions
{
    public Subscriptions(ServerEvents events) => events.ClientReset += UnsubscribeFromAll;

    public SubscriptionTable Channels { get; } = new();

    public SubscriptionTable Patterns { get; } = new();

    public SubscriptionTable ShardChannels { get; } = new();

    /// <summary>The clients that have any subscription.</summary>
    public int ClientCount { get; private set; }

    public SubscriptionTable this[SubscriptionKind kind] => kind switch
    {
        SubscriptionKind.Channel => Channels,
        SubscriptionKind.Pattern => Patterns,
        _ => ShardChannels,
    };

    /// <summary>The count that confirms a change of subscription. Channels and patterns are counted together.</summary>
    public int CountFor(Client client, SubscriptionKind kind) => kind == SubscriptionKind.ShardChannel
        ? ShardChannels.CountFor(client)
        : Channels.CountFor(client) + Patterns.CountFor(client);

    public void Subscribe(Client client, SubscriptionKind kind, ReadOnlySpan<byte> name)
    {
        this[kind].Add(client, name);
        UpdateSubscriberState(client);
    }

    public void Unsubscribe(Client client, SubscriptionKind kind, ReadOnlySpan<byte> name)
    {
        this[kind].Remove(client, name);
        UpdateSubscriberState(client);
    }

    /// <summary>Delivers to a channel's subscribers and to those of each matching pattern, and counts them.</summary>
    public int Publish(ReadOnlySpan<byte> channel, ReadOnlySpan<byte> message)
    {
        int deliveries = Deliver(Channels.Find(channel), SubscriptionKind.Channel, channel, message);
        foreach (Topic pattern in Patterns.Topics)
        {
            if (Glob.IsStrictMatch(pattern.Name, channel))
            {
                deliveries += Deliver(pattern, SubscriptionKind.Pattern, channel, message);
            }
        }

        return deliveries;
    }

    public int PublishToShard(ReadOnlySpan<byte> channel, ReadOnlySpan<byte> message) =>
        Deliver(ShardChannels.Find(channel), SubscriptionKind.ShardChannel, channel, message);

    private void UnsubscribeFromAll(Client client)
    {
        for (var kind = SubscriptionKind.Channel; client.IsSubscriber; kind++)
        {
            foreach (Topic topic in this[kind].TopicsOf(client))
            {
                Unsubscribe(client, kind, topic.Name);
            }
        }
    }

    private static int Deliver(
        Topic? topic, SubscriptionKind kind, ReadOnlySpan<byte> channel, ReadOnlySpan<byte> message)
    {
        if (topic is null)
        {
            return 0;
        }

        int deliveries = 0;
        foreach (Client client in topic.Subscribers)
        {
            if (client.IsClosing)
            {
                continue;
            }

            ReplyWriter push = client.BeginPush();
            if (kind == SubscriptionKind.Pattern)
            {
                push.Push(4);
                push.Bulk("pmessage"u8);
                push.Bulk(topic.Name);
            }
            else
            {
                push.Push(3);
                push.Bulk(kind == SubscriptionKind.Channel ? "message"u8 : "smessage"u8);
            }

            push.Bulk(channel);
            push.Bulk(message);
            client.EndPush();
            deliveries++;
        }

        return deliveries;
    }

    private void UpdateSubscriberState(Client client)
    {
        bool isSubscriber = Channels.CountFor(client) + Patterns.CountFor(client) + ShardChannels.CountFor(client) > 0;
        ClientCount += (isSubscriber ? 1 : 0) - (client.IsSubscriber ? 1 : 0);
        client.IsSubscriber = isSubscriber;
    }
}
