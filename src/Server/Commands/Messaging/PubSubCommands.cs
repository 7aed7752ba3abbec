using RespLru.Cluster;
using RespLru.Engine;
using RespLru.PubSub;
using RespLru.Text;
using static RespLru.Engine.CommandTraits;
using static RespLru.Engine.KeySpec;
using static RespLru.PubSub.SubscriptionKind;

namespace RespLru.Commands.Messaging;

/// <summary>Subscribing, publishing, and PUBSUB.</summary>
internal sealed class PubSubCommands(Subscriptions subscriptions, ClusterMember cluster)
{
    private const CommandTraits Inspects = CommandTraits.PubSub | AnyState;
    private const CommandTraits Subscribes = Inspects | NoScript | AllowSubscribed;
    private const CommandTraits Publishes = Inspects | Fast | MayReplicate;

    public CommandFamily Family => new("pubsub", AclCategories.None,
    [
        new("subscribe", "2.0.0", -2, Subscribes, NoKeys, "channel [channel ...]", "Listens to channels.",
            context => Subscribe(context, Channel))
        { Channels = ChannelArguments.All },
        new("psubscribe", "2.0.0", -2, Subscribes, NoKeys, "pattern [pattern ...]",
            "Listens to the channels that match patterns.", context => Subscribe(context, Pattern))
        { Channels = ChannelArguments.AllPatterns },
        new("ssubscribe", "7.0.0", -2, Subscribes, AllKeys(KeyUse.Channel), "shardchannel [shardchannel ...]",
            "Listens to shard channels.", context => Subscribe(context, ShardChannel))
        { Channels = ChannelArguments.All },
        new("unsubscribe", "2.0.0", -1, Subscribes, NoKeys, "[channel [channel ...]]",
            "Stops listening to some or all channels.", context => Unsubscribe(context, Channel)),
        new("punsubscribe", "2.0.0", -1, Subscribes, NoKeys, "[pattern [pattern ...]]",
            "Stops listening to some or all patterns.", context => Unsubscribe(context, Pattern)),
        new("sunsubscribe", "7.0.0", -1, Subscribes, AllKeys(KeyUse.Channel), "[shardchannel [shardchannel ...]]",
            "Stops listening to some or all shard channels.", context => Unsubscribe(context, ShardChannel)),
        new("publish", "2.0.0", 3, Publishes, NoKeys, "channel message", "Sends a message to a channel's subscribers.",
            context => Publish(context, isForShard: false))
        { Channels = ChannelArguments.First },
        new("spublish", "7.0.0", 3, Publishes, OneKey(KeyUse.Channel), "shardchannel message",
            "Sends a message to a shard channel's subscribers.",
            context => Publish(context, isForShard: true))
        { Channels = ChannelArguments.First },
        Command.Container("pubsub", "2.8.0", "Inspects subscriptions."),
        new("pubsub|channels", "2.8.0", -2, Inspects, NoKeys, "[pattern]", "Lists the channels that have subscribers.",
            context => ListTopics(context, Channel)),
        new("pubsub|shardchannels", "7.0.0", -2, Inspects, NoKeys, "[pattern]",
            "Lists the shard channels that have subscribers.", context => ListTopics(context, ShardChannel)),
        new("pubsub|numsub", "2.8.0", -2, Inspects, NoKeys, "[channel [channel ...]]",
            "Counts each channel's subscribers.", context => CountSubscribers(context, Channel)),
        new("pubsub|shardnumsub", "7.0.0", -2, Inspects, NoKeys, "[shardchannel [shardchannel ...]]",
            "Counts each shard channel's subscribers.", context => CountSubscribers(context, ShardChannel)),
        new("pubsub|numpat", "2.8.0", 2, Inspects, NoKeys, "", "Counts the patterns that have subscribers.",
            context => context.Reply.Integer(subscriptions.Patterns.Count)),
    ]);

    private void Publish(CommandContext context, bool isForShard)
    {
        // A message changes no data, so it is for the subscribers of other servers, and not for a log.
        if (!cluster.TryRelay(context[1], context[2], isForShard))
        {
            context.RecordAsSent(EffectTargets.Replicas);
        }

        context.Reply.Integer(isForShard
            ? subscriptions.PublishToShard(context[1], context[2])
            : subscriptions.Publish(context[1], context[2]));
    }

    private void Subscribe(CommandContext context, SubscriptionKind kind)
    {
        // Redis lets the two older commands run inside MULTI, for compatibility's sake.
        if (kind == ShardChannel ? !context.Client.MayWait : context.Client.Role != ClientRole.Connection)
        {
            throw new CommandException(
                $"ERR {context.Command.Name.ToUpperInvariant()} isn't allowed for a DENY BLOCKING client");
        }

        for (int i = 1; i < context.Count; i++)
        {
            subscriptions.Subscribe(context.Client, kind, context[i]);
            Confirm(context, kind, context[i]);
        }
    }

    private void Unsubscribe(CommandContext context, SubscriptionKind kind)
    {
        if (context.Count > 1)
        {
            for (int i = 1; i < context.Count; i++)
            {
                subscriptions.Unsubscribe(context.Client, kind, context[i]);
                Confirm(context, kind, context[i]);
            }

            return;
        }

        Topic[] topics = subscriptions[kind].TopicsOf(context.Client);
        foreach (Topic topic in topics)
        {
            subscriptions.Unsubscribe(context.Client, kind, topic.Name);
            Confirm(context, kind, topic.Name);
        }

        if (topics.Length == 0)
        {
            context.Reply.Push(3);
            context.Reply.Bulk(context.Command.Name);
            context.Reply.Null();
            context.Reply.Integer(subscriptions.CountFor(context.Client, kind));
        }
    }

    private void Confirm(CommandContext context, SubscriptionKind kind, ReadOnlySpan<byte> name)
    {
        context.Reply.Push(3);
        context.Reply.Bulk(context.Command.Name);
        context.Reply.Bulk(name);
        context.Reply.Integer(subscriptions.CountFor(context.Client, kind));
    }

    private void ListTopics(CommandContext context, SubscriptionKind kind)
    {
        if (context.Count > 3)
        {
            throw Errors.SubcommandSyntax(context.Request);
        }

        int mark = context.Reply.Mark;
        int count = 0;
        foreach (Topic topic in subscriptions[kind].Topics)
        {
            if (context.Count == 2 || Glob.IsStrictMatch(context[2], topic.Name))
            {
                context.Reply.Bulk(topic.Name);
                count++;
            }
        }

        context.Reply.InsertArray(mark, count);
    }

    // A flat array in RESP3 too.
    private void CountSubscribers(CommandContext context, SubscriptionKind kind)
    {
        SubscriptionTable table = subscriptions[kind];
        context.Reply.Array(2 * (context.Count - 2));
        for (int i = 2; i < context.Count; i++)
        {
            context.Reply.Bulk(context[i]);
            context.Reply.Integer(table.Find(context[i])?.Subscribers.Count ?? 0);
        }
    }
}
