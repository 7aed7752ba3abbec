using System.Runtime.InteropServices;
using RespLru.Cli.Simulate.Reading;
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

    /// <summary>The size of each event's key. It stays empty until some event has one.</summary>
    private readonly List<uint> _sizes = [];

    public ReadOnlySpan<TraceEvent> Events => CollectionsMarshal.AsSpan(_events);

    public int KeyCount => _numbers.Dictionary.Count;

    public int Reads { get; private set; }

    public bool HasSizes => _sizes.Count > 0;

    /// <summary>The sum of the sizes of all reads.</summary>
    public long BytesRead { get; private set; }

    /// <summary>The sum of the sizes that the keys had first.</summary>
    public long DistinctBytes { get; private set; }

    /// <summary>How the text was understood, in a sentence or a few.</summary>
    public string Description { get; set; } = "";

    /// <summary>The size in bytes of an event's key. It is 1 in a trace without sizes.</summary>
    public uint SizeAt(int position) => HasSizes ? _sizes[position] : 1;

    public uint NumberOf(ReadOnlySpan<byte> key)
    {
        ref uint number = ref CollectionsMarshal.GetValueRefOrAddDefault(_numbers, key, out bool known);
        return known ? number : number = (uint)KeyCount;
    }

    public void Add(uint key, KeyAction action, uint size = 0)
    {
        if (_events.Count == MaxEvents)
        {
            throw new TraceException($"the trace is longer than the limit of {MaxEvents:N0} requests");
        }

        _events.Add(new TraceEvent(key, action));
        Reads += action == KeyAction.Read ? 1 : 0;
        SetSize(_events.Count - 1, size);
    }

    /// <summary>Gives an event a size, where 0 means that it is not known.</summary>
    public void SetSize(int position, uint size)
    {
        if (size != 0)
        {
            PadSizes();
            _sizes[position] = size;
        }
    }

    /// <summary>
    /// Gives each event without a size the last one known for its key, or else the first. Keys that never show one get
    /// the median of the others, and their number is returned. It must follow the last event of a trace with sizes.
    /// </summary>
    public int CompleteSizes()
    {
        if (!HasSizes)
        {
            return 0;
        }

        PadSizes();
        uint[] sizeOfKey = new uint[KeyCount + 1];
        for (int position = _events.Count - 1; position >= 0; position--)
        {
            ref uint first = ref sizeOfKey[_events[position].Key];
            first = _sizes[position] == 0 ? first : _sizes[position];
        }

        uint[] known = [.. sizeOfKey.Where(size => size != 0).Order()];
        sizeOfKey.AsSpan(1).Replace(0u, known[known.Length / 2]);
        DistinctBytes = sizeOfKey.Sum(size => size);
        for (int position = 0; position < _events.Count; position++)
        {
            ref uint last = ref sizeOfKey[_events[position].Key];
            _sizes[position] = last = _sizes[position] == 0 ? last : _sizes[position];
            BytesRead += _events[position].Action == KeyAction.Read ? last : 0;
        }

        return KeyCount - known.Length;
    }

    private void PadSizes()
    {
        while (_sizes.Count < _events.Count)
        {
            _sizes.Add(0);
        }
    }
}
