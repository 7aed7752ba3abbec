using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using RespLru.Eviction;
using RespLru.Values;

namespace RespLru.Storage;

/// <summary>A view of one key in the arena. It is valid until that key is next written, or the command ends.</summary>
/// <remarks>
/// A record is a 16-byte header, the key, the payload and, only if something in it can expire, a trailer. The payload
/// is a string, a packed collection, or the handle of a large value's blocks. The header has narrow fields for the
/// table's number and the two lengths. If one of them does not fit, all three follow it as a wide header.
/// </remarks>
internal readonly unsafe struct Record
{
    /// <summary>The last-use clock counts seconds, and wraps after 194 days.</summary>
    public const uint ClockMask = (1 << 24) - 1;

    /// <summary>Stands in place of the key's length when the header is wide.</summary>
    private const byte WideMark = byte.MaxValue;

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

    public int TableId => IsWide ? Wide->TableId : _header->TableId;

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

    public ReadOnlySpan<byte> Key
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => IsWide
            ? MemoryMarshal.CreateReadOnlySpan(ref *(byte*)(Wide + 1), Wide->KeyLength)
            : MemoryMarshal.CreateReadOnlySpan(ref *(byte*)(_header + 1), _header->KeyLength);
    }

    public Span<byte> Payload
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => MemoryMarshal.CreateSpan(ref *PayloadStart, PayloadLength);
    }

    /// <summary>When the key expires, in Unix milliseconds, or <see cref="Value.Never"/>.</summary>
    public long ExpiresAt => Has(RecordBits.HasTrailer) ? Trailer.ExpiresAt : Value.Never;

    public ref RecordTrailer Trailer => ref *(RecordTrailer*)(PayloadStart + PayloadLength);

    private bool IsWide => _header->KeyLength == WideMark;

    private WideHeader* Wide => (WideHeader*)(_header + 1);

    private int PayloadLength => IsWide ? Wide->PayloadLength : _header->PayloadLength;

    private byte* PayloadStart
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => IsWide ? (byte*)(Wide + 1) + Wide->KeyLength : (byte*)(_header + 1) + _header->KeyLength;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static long Size(int tableId, int keyLength, long payloadLength, bool hasTrailer) =>
        sizeof(Header) + (NeedsWideHeader(tableId, keyLength, payloadLength) ? sizeof(WideHeader) : 0)
        + keyLength + payloadLength + (hasTrailer ? sizeof(RecordTrailer) : 0);

    public bool Has(RecordBits flag) => (_header->Flags & flag) != 0;

    public void Set(RecordBits flag, bool on) => _header->Flags = on ? _header->Flags | flag : _header->Flags & ~flag;

    /// <summary>Makes a fresh slot a string record with no trailer.</summary>
    public void Initialize(int tableId, ReadOnlySpan<byte> key, int payloadLength, uint clock)
    {
        // Prefetching follows the links even before the policy has set them.
        _header->Links = default;
        _header->FlagsAndClock = clock << 8;
        if (NeedsWideHeader(tableId, key.Length, payloadLength))
        {
            _header->KeyLength = WideMark;
            *Wide = new WideHeader { TableId = tableId, KeyLength = key.Length, PayloadLength = payloadLength };
        }
        else
        {
            _header->TableId = (byte)tableId;
            _header->KeyLength = (byte)key.Length;
            _header->PayloadLength = (ushort)payloadLength;
        }

        key.CopyTo(new Span<byte>(PayloadStart - key.Length, key.Length));
    }

    /// <summary>Replaces the bits that describe the payload.</summary>
    public void SetForm(RecordBits form) => _header->Flags = (_header->Flags & ~RecordBits.FormMask) | form;

    /// <summary>False when a payload of this length needs the other form of header, and so another slot.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool KeepsHeaderFor(int payloadLength) => IsWide == NeedsWideHeader(TableId, Key.Length, payloadLength);

    /// <summary><see cref="KeepsHeaderFor"/> must allow it.</summary>
    public void SetPayloadLength(int length)
    {
        if (IsWide)
        {
            Wide->PayloadLength = length;
        }
        else
        {
            _header->PayloadLength = (ushort)length;
        }
    }

    /// <summary>Makes a fresh slot a copy with another length of payload, of which the first bytes are kept.</summary>
    public void CopyTo(Record target, int payloadLength, int keptBytes)
    {
        target.Initialize(TableId, Key, payloadLength, clock: 0);
        target._header->Links = _header->Links;
        target._header->FlagsAndClock = _header->FlagsAndClock;
        Payload[..keptBytes].CopyTo(target.Payload);
    }

    /// <summary>Asks the processor for the header's cache line, which holds the links.</summary>
    public void PrefetchLinks() => CacheLine.Prefetch(_header);

    /// <summary>Asks the processor for the first two cache lines. It reads nothing, so it need not wait.</summary>
    public void PrefetchStart()
    {
        CacheLine.Prefetch(_header);
        CacheLine.PrefetchUnchecked((byte*)_header + CacheLine.Bytes);
    }

    /// <summary>Asks the processor for the cache line on which the payload ends, and the trailer starts.</summary>
    public void PrefetchEnd() => CacheLine.Prefetch(PayloadStart + PayloadLength - 1);

    private static bool NeedsWideHeader(int tableId, int keyLength, long payloadLength) =>
        tableId > byte.MaxValue || keyLength >= WideMark || payloadLength > ushort.MaxValue;

    [StructLayout(LayoutKind.Sequential)]
    private struct WideHeader
    {
        public int TableId;
        public int KeyLength;
        public int PayloadLength;
    }

    [StructLayout(LayoutKind.Sequential)]
    private struct Header
    {
        public EvictionLinks Links;
        public uint FlagsAndClock;
        public byte TableId;
        public byte KeyLength;
        public ushort PayloadLength;

        public RecordBits Flags
        {
            readonly get => (RecordBits)FlagsAndClock;
            set => FlagsAndClock = (FlagsAndClock & ~0xFFu) | (uint)value;
        }
    }
}
