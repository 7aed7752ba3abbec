using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using RespLru.Eviction;
using RespLru.Values;

namespace RespLru.Storage;

/// <summary>A view of one key in the arena. It is valid until that key is next written, or the command ends.</summary>
/// <remarks>
/// A record is a 24-byte header, the key, the payload and, only if something in it can expire, a trailer. The payload
/// is a string, a packed collection, or the handle of a large value's blocks.
/// </remarks>
internal readonly unsafe struct Record
{
    /// <summary>The last-use clock counts seconds, and wraps after 194 days.</summary>
    public const uint ClockMask = (1 << 24) - 1;

    private const ushort LongKey = ushort.MaxValue;

    private readonly Header* _header;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Record(Arena arena, uint handle)
    {
        _header = (Header*)arena.Address(handle);
        Handle = handle;
    }

    /// <summary>0 when there is no record.</summary>
    public uint Handle { get; }

    public bool Exists => Handle != 0;

    public ref EvictionLinks Links => ref _header->Links;

    public int TableId => _header->TableId;

    public ValueKind Kind => (ValueKind)(_header->Flags & RecordBits.KindMask);

    /// <summary>The bits that describe the payload.</summary>
    public RecordBits Form => _header->Flags & RecordBits.FormMask;

    /// <summary>True when the payload is a string's own bytes.</summary>
    public bool HoldsText => (_header->Flags & (RecordBits.KindMask | RecordBits.InBlocks)) == 0;

    public uint LastUsed
    {
        get => _header->FlagsAndClock >> 8;
        set => _header->FlagsAndClock = (value << 8) | (uint)_header->Flags;
    }

    public ReadOnlySpan<byte> Key => MemoryMarshal.CreateReadOnlySpan(ref *KeyStart, KeyLength);

    public Span<byte> Payload => MemoryMarshal.CreateSpan(ref *(KeyStart + KeyLength), _header->PayloadLength);

    /// <summary>When the key expires, in Unix milliseconds, or <see cref="Value.Never"/>.</summary>
    public long ExpiresAt => Has(RecordBits.HasTrailer) ? Trailer.ExpiresAt : Value.Never;

    public ref RecordTrailer Trailer => ref *(RecordTrailer*)(KeyStart + KeyLength + _header->PayloadLength);

    private int KeyLength => _header->KeyLength != LongKey ? _header->KeyLength : *(int*)(_header + 1);

    private byte* KeyStart => (byte*)(_header + 1) + (_header->KeyLength != LongKey ? 0 : sizeof(int));

    public static long Size(int keyLength, long payloadLength, bool hasTrailer) =>
        sizeof(Header) + (keyLength < LongKey ? 0 : sizeof(int)) + keyLength + payloadLength
        + (hasTrailer ? sizeof(RecordTrailer) : 0);

    public bool Has(RecordBits flag) => (_header->Flags & flag) != 0;

    public void Set(RecordBits flag, bool on) => _header->Flags = on ? _header->Flags | flag : _header->Flags & ~flag;

    /// <summary>Makes a fresh slot a string record with no trailer.</summary>
    public void Initialize(int tableId, ReadOnlySpan<byte> key, int payloadLength, uint clock)
    {
        // Prefetching follows the links even before the policy has set them.
        _header->Links = default;
        _header->FlagsAndClock = clock << 8;
        _header->TableId = (ushort)tableId;
        _header->KeyLength = (ushort)Math.Min(key.Length, LongKey);
        _header->PayloadLength = payloadLength;
        if (key.Length >= LongKey)
        {
            *(int*)(_header + 1) = key.Length;
        }

        key.CopyTo(new Span<byte>(KeyStart, key.Length));
    }

    /// <summary>Replaces the bits that describe the payload.</summary>
    public void SetForm(RecordBits form) => _header->Flags = (_header->Flags & ~RecordBits.FormMask) | form;

    public void SetPayloadLength(int length) => _header->PayloadLength = length;

    /// <summary>Copies the header, the key and the start of the payload into a fresh slot.</summary>
    public void CopyTo(Record target, int payloadBytes) =>
        NativeMemory.Copy(_header, target._header, (nuint)Size(KeyLength, payloadBytes, hasTrailer: false));

    /// <summary>Asks the processor for the header's cache line, which holds the links.</summary>
    public void PrefetchLinks() => CacheLine.Prefetch(_header);

    /// <summary>Asks the processor for the cache lines that a typical small record lies on.</summary>
    public void Prefetch()
    {
        CacheLine.Prefetch(_header);
        CacheLine.PrefetchUnchecked((byte*)_header + CacheLine.Bytes);
        CacheLine.PrefetchUnchecked((byte*)_header + (2 * CacheLine.Bytes) - sizeof(Header));
    }

    [StructLayout(LayoutKind.Sequential)]
    private struct Header
    {
        public EvictionLinks Links;
        public uint FlagsAndClock;
        public ushort TableId;
        public ushort KeyLength;
        public int PayloadLength;

        public RecordBits Flags
        {
            readonly get => (RecordBits)FlagsAndClock;
            set => FlagsAndClock = (FlagsAndClock & ~0xFFu) | (uint)value;
        }
    }
}
