using RespLru.Configuration;

namespace RespLru.Engine;

/// <summary>The connected clients: who they are, when they have idled too long, and their cleaning up.</summary>
internal sealed class ClientList(ServerSettings settings, ServerClock clock, TimerQueue timers)
{
    private const int IdleCheckMilliseconds = 1000;

    private readonly Dictionary<long, Client> _byId = [];
    private readonly Queue<Client> _closed = new();
    private long _lastId;
    private long _smallestOutputLimit;
    private ServerTimer? _idleTimer;

    public int Count => _byId.Count;

    /// <summary>Who a new connection is. It is set before the first one comes.</summary>
    public IUser DefaultUser { get; set; } = null!;

    public int SuspendedCount { get; set; }

    public bool HasClosed => _closed.Count > 0;

    public long NextId() => ++_lastId;

    public Client? Find(long id) => _byId.GetValueOrDefault(id);

    /// <summary>A copy, oldest first.</summary>
    public List<Client> ToList() => [.. _byId.Values.OrderBy(client => client.Id)];

    public void Add(Client client)
    {
        _byId.Add(client.Id, client);
        ScheduleIdleCheck();
    }

    /// <summary>Takes a closed client off the list. <see cref="ReleaseClosed"/> does the rest.</summary>
    public void Remove(Client client)
    {
        _byId.Remove(client.Id);
        _closed.Enqueue(client);
    }

    public void ReleaseClosed()
    {
        for (int count = _closed.Count; count > 0; count--)
        {
            Client client = _closed.Dequeue();
            if (client.Connection is { IsRunning: true })
            {
                _closed.Enqueue(client);
                continue;
            }

            client.Suspension?.Abandon();
            client.Resume();
            client.Reset();
            client.Connection?.Release();
        }
    }

    public void CloseAll()
    {
        ToList().ForEach(client => client.Close());
        ReleaseClosed();
    }

    public void CheckOutput(Client client)
    {
        if (client.OutputBytes >= _smallestOutputLimit || client.Reply.Output.HasOverflowed)
        {
            client.Connection?.EnforceOutputLimit();
        }
    }

    public void ApplySettings()
    {
        OutputBufferLimit normal = settings.NormalOutputLimit;
        OutputBufferLimit pubSub = settings.PubSubOutputLimit;
        _smallestOutputLimit = Client.BackPressureBytes;
        ReadOnlySpan<long> limits = [normal.HardBytes, normal.SoftBytes, pubSub.HardBytes, pubSub.SoftBytes];
        foreach (long limit in limits)
        {
            _smallestOutputLimit = limit > 0 ? Math.Min(limit, _smallestOutputLimit) : _smallestOutputLimit;
        }

        ScheduleIdleCheck();
    }

    private void ScheduleIdleCheck()
    {
        if (_idleTimer is null && settings.TimeoutSeconds > 0 && Count > 0)
        {
            _idleTimer = timers.Add(clock.UnixMilliseconds + IdleCheckMilliseconds, CloseIdle);
        }
    }

    // Subscribers, monitors and blocked clients are silent by nature, and replication has its own time-out.
    private void CloseIdle()
    {
        _idleTimer = null;
        long now = clock.UnixMilliseconds;
        long timeout = settings.TimeoutSeconds * 1000L;
        foreach (Client client in _byId.Values)
        {
            if (timeout > 0 && now - client.LastActive > timeout
                && client is { IsSubscriber: false, Suspension: null, IsReplica: false, IsReplay: false }
                && (client.Options & ClientOptions.Monitor) == 0)
            {
                client.Close();
            }
        }

        ScheduleIdleCheck();
    }
}
