using RespLru.Engine;
using RespLru.Storage;
using RespLru.Values;

namespace RespLru.Replication;

/// <summary>
/// Expiry for the writes that clients make on a writable replica, of which the primary knows nothing.
/// </summary>
internal sealed class LocalWrites(Keyspace keyspace, TimerQueue timers) : ICommandObserver
{
    private readonly KeyMap<ServerTimer> _timers = new();
    private readonly List<int> _positions = [];

    /// <summary>The keys that this replica will delete itself when they are due.</summary>
    public int TrackedCount => _timers.Count;

    // A write must delete a key that is due, or it would store a new one beside the hidden one.
    public void BeforeCall(CommandContext context) => keyspace.Expirer.OnlyHides = !IsLocalWrite(context);

    public void AfterCall(CommandContext context)
    {
        keyspace.Expirer.OnlyHides = true;
        _positions.Clear();
        if (IsLocalWrite(context) && context.Command.Keys.Find(context.Request, _positions))
        {
            _positions.ForEach(position => Track(context.Database, context[position].ToArray()));
        }
    }

    private static bool IsLocalWrite(CommandContext context) =>
        context.Command.Has(CommandTraits.Write) && !context.Client.Sender.IsReplay;

    private void Track(Database database, byte[] key)
    {
        if (_timers.TryGet(database, key, out ServerTimer? timer))
        {
            timer.Cancel();
            _timers.Remove(database, key);
        }

        if (database.OpenStored(key).ExpiresAt is not Value.Never and long deadline)
        {
            _timers.Add(database, key, timers.Add(deadline, () => Expire(database, key)));
        }
    }

    private void Expire(Database database, byte[] key)
    {
        _timers.Remove(database, key);
        bool onlyHides = keyspace.Expirer.OnlyHides;
        keyspace.Expirer.OnlyHides = false;
        database.Open(key, Access.Peek);
        keyspace.Expirer.OnlyHides = onlyHides;
    }
}
