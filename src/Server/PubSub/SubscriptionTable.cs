using RespLru.Engine;
using RespLru.Text;

namespace RespLru.PubSub;

/// <summary>The subscriptions of one kind, by topic and by client.</summary>
internal sealed class SubscriptionTable
{
    private const int MinTrimmedCapacity = 64;

    private readonly Dictionary<byte[], Topic> _topics = new(ByteStringComparer.Instance);
    private readonly Dictionary<Client, HashSet<Topic>> _topicsByClient = [];

    /// <summary>The number of topics.</summary>
    public int Count => _topics.Count;

    public Dictionary<byte[], Topic>.ValueCollection Topics => _topics.Values;

    public Topic? Find(ReadOnlySpan<byte> name) =>
        Count > 0 && _topics.GetAlternateLookup<ReadOnlySpan<byte>>().TryGetValue(name, out Topic? topic)
            ? topic
            : null;

    public int CountFor(Client client) => _topicsByClient.GetValueOrDefault(client)?.Count ?? 0;

    /// <summary>A copy, so that the caller may unsubscribe from each.</summary>
    public Topic[] TopicsOf(Client client) => _topicsByClient.GetValueOrDefault(client)?.ToArray() ?? [];

    public void Add(Client client, ReadOnlySpan<byte> name)
    {
        if (Find(name) is not { } topic)
        {
            topic = new Topic(name.ToArray());
            _topics.Add(topic.Name, topic);
        }

        if (!_topicsByClient.TryGetValue(client, out HashSet<Topic>? topics))
        {
            _topicsByClient[client] = topics = [];
        }

        topics.Add(topic);
        topic.Subscribers.Add(client);
    }

    public void Remove(Client client, ReadOnlySpan<byte> name)
    {
        if (Find(name) is not { } topic || !topic.Subscribers.Remove(client))
        {
            return;
        }

        HashSet<Topic> topics = _topicsByClient[client];
        topics.Remove(topic);
        if (topics.Count == 0)
        {
            _topicsByClient.Remove(client);
        }

        // Publishing walks these tables, and a walk costs their greatest size until they are trimmed.
        if (topic.Subscribers.Count == 0)
        {
            _topics.Remove(topic.Name);
            if (IsMostlyEmpty(_topics.Count, _topics.Capacity))
            {
                _topics.TrimExcess();
            }
        }
        else if (IsMostlyEmpty(topic.Subscribers.Count, topic.Subscribers.Capacity))
        {
            topic.Subscribers.TrimExcess();
        }
    }

    private static bool IsMostlyEmpty(int count, int capacity) => capacity > MinTrimmedCapacity && count < capacity / 8;
}
