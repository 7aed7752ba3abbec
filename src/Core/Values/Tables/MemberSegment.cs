using System.Buffers.Binary;
using System.Runtime.CompilerServices;

namespace RespLru.Values.Tables;

/// <summary>
/// A view of a block that is a linear-probing table for the members whose hashes share their first bits.
/// </summary>
/// <remarks>
/// A slot is 48 bits: the rest of a 31-bit hash, above a member's index plus one. Zero is empty. The more members a
/// table has, the more bits its segments share and need not store, which is just what the longer indexes need.
/// </remarks>
/// <param name="bytes">The block.</param>
/// <param name="depth">How many bits the hashes share.</param>
internal readonly ref struct MemberSegment(ReadOnlySpan<byte> bytes, int depth)
{
    public const int SlotBytes = 6;

    private const int SlotBits = 8 * SlotBytes;
    private const int HashShift = SlotBits - 32;
    private const ulong SlotMask = (1UL << SlotBits) - 1;

    // A slot is read as eight bytes, so the last has two more after it.
    private const int PaddingBytes = sizeof(ulong) - SlotBytes;

    private readonly ReadOnlySpan<byte> _bytes = bytes;
    private readonly ulong _indexMask = IndexMask(depth);

    public int Capacity { get; } = (int)((uint)(bytes.Length - PaddingBytes) / SlotBytes);

    public ulong this[int place] => BinaryPrimitives.ReadUInt64LittleEndian(_bytes[(place * SlotBytes)..]) & SlotMask;

    public static int BytesFor(int slots) => (slots * SlotBytes) + PaddingBytes;

    /// <summary>False when a segment of this depth has too few bits for the index.</summary>
    public static bool CanHold(int depth, int index) => (ulong)index < IndexMask(depth);

    /// <summary>Sets a slot of a block that has been opened for editing.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Write(Span<byte> block, int place, ulong slot)
    {
        Span<byte> target = block.Slice(place * SlotBytes, SlotBytes);
        BinaryPrimitives.WriteUInt32LittleEndian(target, (uint)slot);
        BinaryPrimitives.WriteUInt16LittleEndian(target[sizeof(uint)..], (ushort)(slot >> 32));
    }

    /// <summary>The slot for a member. With an index of -1 it is the hash's part alone.</summary>
    public ulong SlotFor(uint hash, int index) => ((ulong)(hash << depth) << HashShift) | (uint)(index + 1);

    public int IndexOf(ulong slot) => (int)(slot & _indexMask) - 1;

    public ulong HashPartOf(ulong slot) => slot & ~_indexMask;

    /// <summary>A slot's hash, less the bits that the segment shares.</summary>
    public uint LowHashOf(ulong slot) => (uint)(HashPartOf(slot) >> HashShift) >> depth;

    /// <summary>Where the search for a slot starts. It rises with the hash, which is what scanning relies on.</summary>
    public int Home(ulong slot) => (int)(((HashPartOf(slot) >> HashShift) * (uint)Capacity) >> 32);

    public int Next(int place) => place + 1 == Capacity ? 0 : place + 1;

    public int Distance(int from, int to) => to >= from ? to - from : to + Capacity - from;

    /// <summary>The first place from <paramref name="place"/> on that holds <paramref name="wanted"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Seek(int place, ulong wanted)
    {
        for (ulong slot; (slot = this[place]) != wanted; place = Next(place))
        {
            if (slot == 0)
            {
                throw new InvalidOperationException("A member is missing from its table's index.");
            }
        }

        return place;
    }

    private static ulong IndexMask(int depth) => (1UL << (HashShift + 1 + depth)) - 1;
}
