using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace RespLru.Values.Lists;

/// <summary>Reads a run of a list's elements. <see cref="ListPageEditor"/> changes one.</summary>
/// <remarks>
/// <code>
/// page = header prefix gap link (body link)* gap
/// </code>
/// Every element starts with the page's prefix, and its body is the rest. A body's code is its length, or 255 for a
/// long body, which has its length in four bytes at each end. A link is the codes of the bodies on its two sides, XORed
/// as in an XOR linked list, with 0 for none. Whoever knows one neighbour thus knows the other, so a page can be walked
/// both ways at a cost of one byte for each element. The gaps let it grow at either end without moving anything.
/// </remarks>
internal readonly ref struct ListPage(ReadOnlySpan<byte> bytes)
{
    public const int HeaderBytes = 16;
    public const byte LongCode = byte.MaxValue;
    public const int MaxPrefixLength = byte.MaxValue;

    private readonly ReadOnlySpan<byte> _bytes = bytes;

    public ref readonly Header Head => ref MemoryMarshal.AsRef<Header>(_bytes);

    public int Count => Head.Count;

    public ReadOnlySpan<byte> Prefix => _bytes.Slice(HeaderBytes, Head.PrefixLength);

    /// <summary>The links and bodies.</summary>
    public ReadOnlySpan<byte> Chain => _bytes[Head.Start..(Head.End + 1)];

    /// <summary>About the size of its elements in a Redis listpack: whole, and with two bytes more for each.</summary>
    public int Weight => Head.End - Head.Start + (Count * (Head.PrefixLength + 1));

    public Position Start => new(Head.Start, 0);

    public Position End => new(Head.End, _bytes[Head.End]);

    /// <summary>The bytes that a body and its link take.</summary>
    public static int SizeOf(int length) => length + (length < LongCode ? 1 : 1 + (2 * sizeof(int)));

    /// <summary>Returns the body after a position, and moves past it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<byte> Next(scoped ref Position position)
    {
        int start = position.Offset + 1;
        byte code = (byte)(_bytes[position.Offset] ^ position.CodeBefore);
        int frame = code == LongCode ? sizeof(int) : 0;
        int length = code == LongCode ? BinaryPrimitives.ReadInt32LittleEndian(_bytes[start..]) : code;
        position = new(start + length + (2 * frame), code);
        return _bytes.Slice(start + frame, length);
    }

    /// <summary>Returns the body before a position, and moves back over it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<byte> Previous(scoped ref Position position)
    {
        byte code = position.CodeBefore;
        int frame = code == LongCode ? sizeof(int) : 0;
        int end = position.Offset - frame;
        int length = code == LongCode ? BinaryPrimitives.ReadInt32LittleEndian(_bytes[end..]) : code;
        int link = end - length - frame - 1;
        position = new(link, (byte)(_bytes[link] ^ code));
        return _bytes.Slice(end - length, length);
    }

    /// <summary>The position before an element, found from the nearer end. <see cref="Count"/> gives the end.</summary>
    public Position Seek(int index)
    {
        bool fromStart = index <= Count / 2;
        Position position = fromStart ? Start : End;
        for (int steps = fromStart ? index : Count - index; steps > 0; steps--)
        {
            _ = fromStart ? Next(ref position) : Previous(ref position);
        }

        return position;
    }

    /// <summary>Whether a body of this page stands for an element.</summary>
    public bool Holds(ReadOnlySpan<byte> element, ReadOnlySpan<byte> body) =>
        element.Length == Head.PrefixLength + body.Length && element.EndsWith(body) && element.StartsWith(Prefix);

    public bool Contains(ReadOnlySpan<byte> element)
    {
        Position position = Start;
        for (int left = element.StartsWith(Prefix) ? Count : 0; left > 0; left--)
        {
            if (Holds(element, Next(ref position)))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>The longest prefix that the page could have.</summary>
    public int LongestPrefixLength()
    {
        Position position = Start;
        ReadOnlySpan<byte> shared = Next(ref position);
        shared = shared[..Math.Min(shared.Length, MaxPrefixLength - Head.PrefixLength)];
        for (int left = Count - 1; left > 0 && !shared.IsEmpty; left--)
        {
            ReadOnlySpan<byte> body = Next(ref position);
            shared = body.StartsWith(shared) ? shared : shared[..shared.CommonPrefixLength(body)];
        }

        return Head.PrefixLength + shared.Length;
    }

    /// <summary>A place between two elements.</summary>
    /// <param name="Offset">Where its link is.</param>
    /// <param name="CodeBefore">The code of the body before it, or 0 at the start.</param>
    internal readonly record struct Position(int Offset, byte CodeBefore);

    [StructLayout(LayoutKind.Sequential, Size = HeaderBytes)]
    internal struct Header
    {
        /// <summary>The offset of the first link.</summary>
        public int Start;

        /// <summary>The offset of the last link.</summary>
        public int End;

        public int Count;
        public byte PrefixLength;

        /// <summary>True when nothing has been added since the page was searched for a longer prefix.</summary>
        public bool IsSealed;
    }
}
