using System.Runtime.CompilerServices;
using RespLru.Storage;

namespace RespLru.Protocol;

/// <summary>An array, or memory mapped from the system. The default has no bytes.</summary>
internal readonly struct ByteBuffer(byte[]? array, MappedBytes? mapped)
{
    public byte[]? Array => array;

    public MappedBytes? Mapped => mapped;

    public int Length => Span.Length;

    public Span<byte> Span
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => mapped is null ? array : mapped.Span;
    }

    public static implicit operator ByteBuffer(byte[] array) => new(array, null);
}
