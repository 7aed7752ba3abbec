using System.Runtime.InteropServices;
using RespLru.Text;

namespace RespLru.Cli.Simulate;

/// <summary>What a trace does to a key.</summary>
internal enum KeyAction
{
    /// <summary>Counts as a hit or a miss, and a miss loads the key.</summary>
    Read,

    /// <summary>Stores the key, and counts as neither.</summary>
    Write,

    Delete,
}

/// <summary>One event of a trace, in four bytes. Keys are numbered from 1, so that they serve as handles.</summary>
internal readonly struct TraceEvent(uint key, KeyAction action)
{
    private readonly uint _bits = (key << 2) | (uint)action;

    public uint Key => _bits >> 2;

    public KeyAction Action => (KeyAction)(_bits & 3);
}

/// <summary>A whole trace in memory.</summary>
internal sealed class Trace
{
    private const int MaxEvents = 500_000_000;

    private readonly List<TraceEvent> _events = [];
    private readonly Dictionary<byte[], uint>.AlternateLookup<ReadOnlySpan<byte>> _numbers =
        new Dictionary<byte[], uint>(ByteStringComparer.Instance).GetAlternateLookup<ReadOnlySpan<byte>>();

    public ReadOnlySpan<TraceEvent> Events => CollectionsMarshal.AsSpan(_events);

    public int KeyCount => _numbers.Dictionary.Count;

    public int Reads { get; private set; }

    /// <summary>Captured commands that the server does not know, so that their keys could not be found.</summary>
    public int UnknownCommands { get; set; }

    public bool Contains(ReadOnlySpan<byte> key) => _numbers.ContainsKey(key);

    public uint NumberOf(ReadOnlySpan<byte> key)
    {
        ref uint number = ref CollectionsMarshal.GetValueRefOrAddDefault(_numbers, key, out bool known);
        return known ? number : number = (uint)KeyCount;
    }

    public void Add(uint key, KeyAction action)
    {
        if (_events.Count == MaxEvents)
        {
            throw new InvalidDataException($"the trace is longer than the limit of {MaxEvents:N0} requests");
        }

        _events.Add(new TraceEvent(key, action));
        Reads += action == KeyAction.Read ? 1 : 0;
    }
}
