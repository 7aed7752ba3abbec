using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using RespLru.Storage;
using RespLru.Text;
using static RespLru.Values.Streams.BlockCoding;

namespace RespLru.Values.Streams;

/// <summary>Builds a whole <see cref="StreamBlock"/> at once, for a stream that is being loaded.</summary>
/// <remarks>
/// The calls follow the block's layout: <see cref="Start"/> and the shared names, then for each entry
/// <see cref="StartEntry"/>, its own names if it has any, its values and <see cref="EndEntry"/>.
/// </remarks>
internal sealed class StreamBlockBuilder
{
    /// <summary>Room for an entry's length, tag and ID, or for any one number.</summary>
    private const int SpareBytes = 32;

    private byte[] _bytes = new byte[256];
    private StreamBlock.Header _head;
    private int _entryStart;

    public int Count => _head.Count;

    public void Start() => _head = new() { End = StreamBlock.HeaderBytes };

    /// <summary>Says how many calls of <see cref="AddName"/> follow.</summary>
    public void StartNames(int count) => WriteNumber(Room(0), ref _head.End, (uint)count);

    public void AddName(ReadOnlySpan<byte> name) => WriteString(Room(name.Length), ref _head.End, name);

    /// <summary>The ID must be above those before it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void StartEntry(StreamId id, bool hasOwnNames)
    {
        _entryStart = _head.End;
        if (_head.Count++ == 0)
        {
            (_head.Key, _head.Start) = (id, _entryStart);
        }

        // One byte is left for the length, which is usually enough.
        int offset = _entryStart + 1;
        StreamBlockEditor.WriteId(Room(0), ref offset, id, _head.Key, hasOwnNames);
        (_head.End, _head.LastId) = (offset, id);
    }

    /// <summary>Adds a value that is given as a number, or else as text.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddValue(ReadOnlySpan<byte> text, long? number)
    {
        if (number is { } wide && !IsStoredAsNumber(wide))
        {
            AddWideNumber(wide);
            return;
        }

        int offset = _head.End;
        WriteValue(Room(text.Length), ref offset, text, number);
        _head.End = offset;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void EndEntry()
    {
        Span<byte> entry = Room(0)[_entryStart..];
        int length = _head.End - _entryStart - 1;
        int width = length < 0x80 ? 1 : NumberSize((uint)length);
        if (width > 1)
        {
            entry.Slice(1, length).CopyTo(entry[width..]);
        }

        WriteLengthTwice(entry[..(length + (2 * width))], width);
        _head.End = _entryStart + length + (2 * width);
    }

    /// <summary>The block, which lasts until the next <see cref="Start"/>.</summary>
    /// <param name="nodeBytes">Its <see cref="StreamBlock.Header.NodeBytes"/>.</param>
    public ReadOnlySpan<byte> Finish(long nodeBytes)
    {
        MemoryMarshal.Write(_bytes, _head with { NodeBytes = nodeBytes });
        return _bytes.AsSpan(0, _head.End);
    }

    private void AddWideNumber(long number) =>
        WriteValue(Room(0), ref _head.End, IntegerText.Format(number, stackalloc byte[IntegerText.MaxLength]), null);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<byte> Room(int textBytes)
    {
        long needed = (long)_head.End + textBytes + SpareBytes;
        if (needed > _bytes.Length)
        {
            Grow(needed);
        }

        return _bytes;
    }

    private void Grow(long needed) => Array.Resize(
        ref _bytes,
        needed <= Array.MaxLength ? (int)Math.Min(Array.MaxLength, needed * 3 / 2) : throw new NoRoomException());
}
