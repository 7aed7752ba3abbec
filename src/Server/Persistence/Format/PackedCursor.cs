using System.Runtime.CompilerServices;

namespace RespLru.Persistence.Format;

/// <summary>Reads through a packed container, and refuses to leave it.</summary>
/// <param name="bytes">The container.</param>
/// <param name="damage">The cause to give for anything wrong with it.</param>
internal ref struct PackedCursor(ReadOnlySpan<byte> bytes, string damage)
{
    private const byte Terminator = 0xFF;

    private readonly ReadOnlySpan<byte> _bytes = bytes;

    public int Position { get; private set; }

    public readonly bool IsAtEnd => Position == _bytes.Length;

    public readonly void Require(bool holds) => RdbException.Require(holds, damage);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<byte> Take(long count)
    {
        Require(count <= _bytes.Length - Position);
        ReadOnlySpan<byte> taken = _bytes.Slice(Position, (int)count);
        Position += (int)count;
        return taken;
    }

    /// <summary>Passes over bytes that the caller has already looked at.</summary>
    public void Skip(int count) => Position += count;

    public byte Byte() => Take(1)[0];

    /// <summary>
    /// Reads the first byte of an entry. False at the terminator, which must be the container's last.
    /// </summary>
    public bool TryStartEntry(out byte first)
    {
        first = Byte();
        Require(first != Terminator || IsAtEnd);
        return first != Terminator;
    }

    /// <summary>A little-endian number of so many bytes.</summary>
    public long Unsigned(int width)
    {
        ReadOnlySpan<byte> digits = Take(width);
        long value = 0;
        for (int i = 0; i < width; i++)
        {
            value |= (long)digits[i] << (8 * i);
        }

        return value;
    }

    /// <inheritdoc cref="Unsigned"/>
    public long Signed(int width) => Unsigned(width) << (64 - (8 * width)) >> (64 - (8 * width));
}
