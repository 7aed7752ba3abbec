using System.Runtime.InteropServices;
using RespLru.Engine;
using RespLru.Text;

namespace RespLru.Tracking;

/// <summary>Broadcast mode: the prefixes that clients follow, and the keys that have changed under each.</summary>
/// <remarks>
/// The keys that one command, transaction or script changes go out after it, in one message a prefix.
/// </remarks>
internal sealed class PrefixTable
{
    private readonly Dispatcher _dispatcher;
    private readonly SortedList<byte[], Prefix> _prefixes = new(ByteStringComparer.Instance);
    private readonly Action _broadcast;
    private bool _isBroadcastDue;

    public PrefixTable(Dispatcher dispatcher)
    {
        _dispatcher = dispatcher;
        _broadcast = Broadcast;
    }

    public int Count => _prefixes.Count;

    public void Follow(Tracker tracker, byte[] prefix)
    {
        if (!_prefixes.TryGetValue(prefix, out Prefix? followed))
        {
            _prefixes[prefix] = followed = new Prefix();
        }

        if (followed.Followers.Add(tracker))
        {
            tracker.Prefixes.Insert(~tracker.Prefixes.BinarySearch(prefix, ByteStringComparer.Instance), prefix);
        }
    }

    public void Unfollow(Tracker tracker)
    {
        foreach (byte[] prefix in tracker.Prefixes)
        {
            HashSet<Tracker> followers = _prefixes[prefix].Followers;
            followers.Remove(tracker);
            if (followers.Count == 0)
            {
                _prefixes.Remove(prefix);
            }
        }

        tracker.Prefixes.Clear();
    }

    public void NoteChange(ReadOnlySpan<byte> key, Client? writer)
    {
        for (int i = 0; i < _prefixes.Count; i++)
        {
            if (!key.StartsWith(_prefixes.GetKeyAtIndex(i)))
            {
                continue;
            }

            Dictionary<byte[], Client?> changes =
                _prefixes.GetValueAtIndex(i).Changes ??= new(ByteStringComparer.Instance);
            ref Client? soleWriter = ref CollectionsMarshal.GetValueRefOrAddDefault(
                changes.GetAlternateLookup<ReadOnlySpan<byte>>(), key, out bool changedBefore);
            soleWriter = changedBefore && soleWriter != writer ? null : writer;
            if (!_isBroadcastDue)
            {
                _isBroadcastDue = true;
                _dispatcher.AfterCommand(_broadcast);
            }
        }
    }

    private static void Broadcast(Dictionary<byte[], Client?> changes, HashSet<Tracker> followers)
    {
        byte[][] keys = [.. changes.Keys];
        Array.Sort(keys, ByteStringComparer.Instance);
        foreach (Tracker tracker in followers)
        {
            byte[][] wanted = tracker.SkipsOwnWrites
                ? Array.FindAll(keys, key => changes[key] != tracker.Client)
                : keys;
            if (wanted.Length > 0)
            {
                tracker.Invalidate(wanted);
            }
        }
    }

    private void Broadcast()
    {
        _isBroadcastDue = false;
        for (int i = 0; i < _prefixes.Count; i++)
        {
            Prefix prefix = _prefixes.GetValueAtIndex(i);
            if (prefix.Changes is { } changes)
            {
                prefix.Changes = null;
                Broadcast(changes, prefix.Followers);
            }
        }
    }

    private sealed class Prefix
    {
        public HashSet<Tracker> Followers { get; } = [];

        /// <summary>Each changed key, with the client that made all its changes if one did.</summary>
        public Dictionary<byte[], Client?>? Changes { get; set; }
    }
}
