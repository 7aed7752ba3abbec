using System.Buffers;
using System.Text;
using RespLru.Configuration;
using RespLru.Engine;
using RespLru.Storage;
using RespLru.Text;

namespace RespLru.PubSub;

/// <summary>Publishes what happens to keys, as far as <c>notify-keyspace-events</c> asks.</summary>
internal sealed class KeyspaceNotifier(
    ServerSettings settings, Keyspace keyspace, Dispatcher dispatcher, Subscriptions subscriptions) : IKeyListener
{
    private const KeyspaceEvents AnyChannel =
        KeyspaceEvents.Keyspace | KeyspaceEvents.Keyevent | KeyspaceEvents.FieldChannels;

    /// <summary>Room for a channel's name up to the key or event, as in <c>__keyspace@15__:</c>.</summary>
    private const int MaxChannelPrefixBytes = 16 + IntegerText.MaxLength;

    private KeyspaceEvents _wanted;
    private FieldNotifier? _fields;

    public void ApplySettings()
    {
        _wanted = settings.NotifyKeyspaceEvents;
        keyspace.RemoveListener(this);
        if ((_wanted & AnyChannel) != 0)
        {
            keyspace.AddListener(this);
        }

        keyspace.AnnouncesOverwrites = (_wanted & (KeyspaceEvents.Overwritten | KeyspaceEvents.TypeChanged)) != 0;
        _fields?.Stop();
        _fields = (_wanted & KeyspaceEvents.FieldChannels) != 0 && (_wanted & KeyspaceEvents.Hash) != 0
            ? new FieldNotifier(_wanted, keyspace.Expirer, dispatcher, subscriptions)
            : null;
    }

    public void OnKeyEvent(Database database, ReadOnlySpan<byte> key, KeyEvent keyEvent)
    {
        if ((_wanted & FlagOf(keyEvent.Class)) == 0 || subscriptions.ClientCount == 0)
        {
            return;
        }

        Span<byte> name = stackalloc byte[keyEvent.Name.Length];
        Encoding.ASCII.GetBytes(keyEvent.Name, name);
        if ((_wanted & KeyspaceEvents.Keyspace) != 0)
        {
            Publish("__keyspace@"u8, database, key, name);
        }

        if ((_wanted & KeyspaceEvents.Keyevent) != 0)
        {
            Publish("__keyevent@"u8, database, name, key);
        }

        if (keyEvent.Class == KeyEventClass.Hash)
        {
            _fields?.Publish(database, key, keyEvent);
        }
    }

    // Redis has no notification for a flush or a swap.
    public void OnFlushing(Database? database)
    {
    }

    public void OnSwapping(Database first, Database second)
    {
    }

    private static KeyspaceEvents FlagOf(KeyEventClass eventClass) => eventClass switch
    {
        KeyEventClass.Generic => KeyspaceEvents.Generic,
        KeyEventClass.String => KeyspaceEvents.String,
        KeyEventClass.List => KeyspaceEvents.List,
        KeyEventClass.Set => KeyspaceEvents.Set,
        KeyEventClass.Hash => KeyspaceEvents.Hash,
        KeyEventClass.SortedSet => KeyspaceEvents.SortedSet,
        KeyEventClass.Stream => KeyspaceEvents.Stream,
        KeyEventClass.Module => KeyspaceEvents.Module,
        KeyEventClass.Expired => KeyspaceEvents.Expired,
        KeyEventClass.Evicted => KeyspaceEvents.Evicted,
        KeyEventClass.KeyMiss => KeyspaceEvents.KeyMiss,
        KeyEventClass.New => KeyspaceEvents.New,
        KeyEventClass.Array => KeyspaceEvents.Array,
        KeyEventClass.Overwritten => KeyspaceEvents.Overwritten,
        KeyEventClass.TypeChanged => KeyspaceEvents.TypeChanged,
        _ => KeyspaceEvents.None,
    };

    private void Publish(
        ReadOnlySpan<byte> prefix, Database database, ReadOnlySpan<byte> subject, ReadOnlySpan<byte> message)
    {
        byte[] channel = ArrayPool<byte>.Shared.Rent(MaxChannelPrefixBytes + subject.Length);
        prefix.CopyTo(channel);
        int length = prefix.Length + IntegerText.Format(database.Number, channel.AsSpan(prefix.Length)).Length;
        "__:"u8.CopyTo(channel.AsSpan(length));
        length += "__:"u8.Length;
        subject.CopyTo(channel.AsSpan(length));
        subscriptions.Publish(channel.AsSpan(0, length + subject.Length), message);
        ArrayPool<byte>.Shared.Return(channel);
    }
}
