using RespLru.Configuration;
using RespLru.Engine;
using RespLru.Storage;

namespace RespLru.Tracking;

/// <summary>
/// The server's half of client-side caching: it notes what clients read, and tells them when it changes.
/// </summary>
internal sealed class ClientTracking : IKeyListener, ICommandObserver
{
    private readonly ServerSettings _settings;
    private readonly Keyspace _keyspace;
    private readonly Dispatcher _dispatcher;
    private readonly ClientList _clients;
    private readonly Dictionary<long, Tracker> _trackers = [];
    private readonly List<int> _keyPositions = [];

    public ClientTracking(
        ServerSettings settings, Keyspace keyspace, Dispatcher dispatcher, ClientList clients, ServerEvents events)
    {
        (_settings, _keyspace, _dispatcher, _clients) = (settings, keyspace, dispatcher, clients);
        Reads = new ReadTable(_trackers);
        Prefixes = new PrefixTable(dispatcher);
        events.ClientReset += Disable;
        events.SettingsChanged += EnforceKeyLimit;
    }

    public int ClientCount => _trackers.Count;

    public ReadTable Reads { get; }

    public PrefixTable Prefixes { get; }

    /// <summary>The client's tracking state, or null while it has tracking off.</summary>
    public Tracker? Find(Client client) => _trackers.GetValueOrDefault(client.Id);

    /// <summary>Turns tracking on for a client, unless it is on already.</summary>
    public Tracker Enable(Client client)
    {
        if (_trackers.Count == 0)
        {
            _keyspace.AddListener(this);
            _dispatcher.AddObserver(this);
        }

        return _trackers[client.Id] = Find(client) ?? new Tracker(client, _clients);
    }

    public void Disable(Client client)
    {
        if (!_trackers.Remove(client.Id, out Tracker? tracker))
        {
            return;
        }

        Prefixes.Unfollow(tracker);
        if (_trackers.Count == 0)
        {
            _keyspace.RemoveListener(this);
            _dispatcher.RemoveObserver(this);
            Reads.Clear();
        }
    }

    public void BeforeCall(CommandContext context)
    {
        // A refused command uses up CACHING NO too, and shows only as a gap in the count. So does one that was paused,
        // which is why CACHING YES is left alone: tracking a key too many is harmless, and one too few is not.
        if (Find(context.Client) is { Mode: TrackingMode.OptOut } tracker
            && context.Client.Transaction is null
            && context.Client.RequestCount > tracker.LastRequestRun + 1)
        {
            tracker.IsCachingOverridden = false;
        }
    }

    public void AfterCall(CommandContext context)
    {
        // What a script reads counts as read by the client that sent the script.
        if (_dispatcher.CurrentClient is not { } client || Find(client) is not { } tracker)
        {
            return;
        }

        tracker.LastRequestRun = client.RequestCount;
        Command command = context.Command;
        if (tracker.RemembersReads && command.Has(CommandTraits.ReadOnly) && !command.Has(CommandTraits.RunsScript))
        {
            RememberKeys(context, client);
        }

        if (tracker.IsCachingOverridden && context.Client == client
            && command.Parent?.Has(CommandTraits.KeepsCachingChoice) != true
            && client is { Transaction: null, Suspension: null })
        {
            tracker.IsCachingOverridden = false;
        }
    }

    public void OnKeyEvent(Database database, ReadOnlySpan<byte> key, KeyEvent keyEvent)
    {
        if (keyEvent.ModifiesKey)
        {
            // Expiry and eviction are news even to the client whose command set them off.
            bool isServersDoing =
                keyEvent == KeyEvent.Expired || keyEvent == KeyEvent.MembersExpired || keyEvent == KeyEvent.Evicted;
            Client? writer = isServersDoing ? null : _dispatcher.CurrentClient;
            Reads.Invalidate(key, writer);
            Prefixes.NoteChange(key, writer);
        }
    }

    public void OnFlushing(Database? database)
    {
        Reads.Clear();
        foreach (Tracker tracker in _trackers.Values)
        {
            tracker.Invalidate();
        }
    }

    // Any cached key may now have another value.
    public void OnSwapping(Database first, Database second) => OnFlushing(null);

    private void RememberKeys(CommandContext context, Client client)
    {
        _keyPositions.Clear();
        context.Command.Keys.Find(context.Request, _keyPositions);
        foreach (int position in _keyPositions)
        {
            Reads.Remember(context[position], client.Id);
        }

        EnforceKeyLimit();
    }

    private void EnforceKeyLimit()
    {
        if (_settings.TrackingTableMaxKeys > 0)
        {
            Reads.ShrinkTo(_settings.TrackingTableMaxKeys);
        }
    }
}
