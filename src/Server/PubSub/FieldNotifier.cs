using System.Text;
using RespLru.Configuration;
using RespLru.Engine;
using RespLru.Storage;

namespace RespLru.PubSub;

/// <summary>Publishes the notifications that name the fields of a hash. It exists only while they are wanted.</summary>
/// <remarks>Its strings have one character for each byte.</remarks>
internal sealed class FieldNotifier : ICommandObserver
{
    private readonly KeyspaceEvents _wanted;
    private readonly Expirer _expirer;
    private readonly Dispatcher _dispatcher;
    private readonly Subscriptions _subscriptions;
    private readonly List<int> _positions = [];
    private CommandContext? _running;

    public FieldNotifier(KeyspaceEvents wanted, Expirer expirer, Dispatcher dispatcher, Subscriptions subscriptions)
    {
        (_wanted, _expirer, _dispatcher, _subscriptions) = (wanted, expirer, dispatcher, subscriptions);
        dispatcher.AddObserver(this);
        expirer.ListExpiredMembers(true);
    }

    public void Stop()
    {
        Watch(null);
        _dispatcher.RemoveObserver(this);
        _expirer.ListExpiredMembers(false);
    }

    public void BeforeCall(CommandContext context) => Watch(context);

    public void AfterCall(CommandContext context) => Watch(null);

    public void Publish(Database database, ReadOnlySpan<byte> keyBytes, KeyEvent keyEvent)
    {
        List<string> fields = keyEvent == KeyEvent.MembersExpired
            ? _expirer.ExpiredMembers!.ConvertAll(Encoding.Latin1.GetString)
            : _positions.ConvertAll(position => _running!.Text(position));
        _positions.Clear();
        if (fields.Count == 0)
        {
            return;
        }

        (string key, string name) = (Encoding.Latin1.GetString(keyBytes), keyEvent.Name);
        string list = string.Join(',', fields.Select(field => $"{field.Length}:{field}"));
        Send(KeyspaceEvents.Subkeyspace, "subkeyspace", key, $"{name}|{list}");
        Send(KeyspaceEvents.Subkeyevent, "subkeyevent", name, $"{key.Length}:{key}|{list}");

        // A newline ends the key in these channels' names, so a key that holds one has none.
        if (!key.Contains('\n', StringComparison.Ordinal) && (_wanted & KeyspaceEvents.SubkeyspaceItem) != 0)
        {
            fields.ForEach(field => Send(KeyspaceEvents.SubkeyspaceItem, "subkeyspaceitem", $"{key}\n{field}", name));
        }

        Send(KeyspaceEvents.SubkeyspaceEvent, "subkeyspaceevent", $"{name}|{key}", list);

        void Send(KeyspaceEvents flag, string kind, string subject, string message)
        {
            if ((_wanted & flag) != 0)
            {
                _subscriptions.Publish(
                    Encoding.Latin1.GetBytes($"__{kind}@{database.Number}__:{subject}"),
                    Encoding.Latin1.GetBytes(message));
            }
        }
    }

    private void Watch(CommandContext? context)
    {
        _positions.Clear();
        _running?.ChangedFields = null;
        _running = context;
        _running?.ChangedFields = _positions;
    }
}
