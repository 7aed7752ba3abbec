using RespLru.Engine;
using RespLru.Storage;

namespace RespLru.Transactions;

/// <summary>
/// WATCH. Each watched key counts its changes, and a client's watch holds while the count is what it saw.
/// </summary>
internal sealed class WatchedKeys : IKeyListener
{
    private readonly Keyspace _keyspace;
    private readonly KeyMap<WatchedKey> _keys = new();
    private readonly Dictionary<Client, Dictionary<WatchedKey, long>> _seenByClient = [];

    public WatchedKeys(Keyspace keyspace, ServerEvents events)
    {
        _keyspace = keyspace;
        events.ClientReset += Unwatch;
        events.TransactionEnded += Unwatch;
    }

    public int KeyCount => _keys.Count;

    public int ClientCount => _seenByClient.Count;

    public int CountFor(Client client) => _seenByClient.GetValueOrDefault(client)?.Count ?? 0;

    /// <summary>
    /// True when a key that the client watches has changed, not counting one that is only due to expire.
    /// </summary>
    public bool HasChanged(Client client) =>
        _seenByClient.TryGetValue(client, out Dictionary<WatchedKey, long>? seen)
            && seen.Any(pair => pair.Key.Changes != pair.Value);

    public void Watch(Client client, ReadOnlySpan<byte> key)
    {
        // A key that is already due must not count as expiring later.
        client.Database.Open(key, Access.Peek);
        if (!_keys.TryGet(client.Database, key, out WatchedKey? watched))
        {
            watched = new WatchedKey(client.Database, key.ToArray());
            _keys.Add(watched.Database, watched.Key, watched);
            if (_keys.Count == 1)
            {
                _keyspace.AddListener(this);
            }
        }

        if (!_seenByClient.TryGetValue(client, out Dictionary<WatchedKey, long>? seen))
        {
            _seenByClient[client] = seen = [];
        }

        watched.Watchers += seen.TryAdd(watched, watched.Changes) ? 1 : 0;
    }

    /// <summary>True when none of the client's watched keys has changed or come due.</summary>
    public bool Holds(Client client)
    {
        foreach (WatchedKey watched in _seenByClient.GetValueOrDefault(client)?.Keys ?? Enumerable.Empty<WatchedKey>())
        {
            watched.Database.Open(watched.Key, Access.Peek);
        }

        return !HasChanged(client);
    }

    public void Unwatch(Client client)
    {
        if (!_seenByClient.Remove(client, out Dictionary<WatchedKey, long>? seen))
        {
            return;
        }

        foreach (WatchedKey watched in seen.Keys)
        {
            if (--watched.Watchers == 0)
            {
                _keys.Remove(watched.Database, watched.Key);
            }
        }

        if (_keys.Count == 0)
        {
            _keyspace.RemoveListener(this);
        }
    }

    public void OnKeyEvent(Database database, ReadOnlySpan<byte> key, KeyEvent keyEvent)
    {
        if (keyEvent.ModifiesKey && _keys.TryGet(database, key, out WatchedKey? watched))
        {
            watched.Changes++;
        }
    }

    public void OnFlushing(Database? database)
    {
        foreach (WatchedKey watched in _keys.In(database))
        {
            watched.Changes += watched.Database.Contains(watched.Key) ? 1 : 0;
        }
    }

    public void OnSwapping(Database first, Database second)
    {
        foreach (WatchedKey watched in _keys.In(first).Concat(_keys.In(second)))
        {
            watched.Changes += first.Contains(watched.Key) || second.Contains(watched.Key) ? 1 : 0;
        }
    }

    private sealed class WatchedKey(Database database, byte[] key)
    {
        public Database Database => database;

        public byte[] Key => key;

        public long Changes { get; set; }

        public int Watchers { get; set; }
    }
}
