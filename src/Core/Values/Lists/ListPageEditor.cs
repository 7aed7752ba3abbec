using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using static RespLru.Values.Lists.ListPage;

namespace RespLru.Values.Lists;

/// <summary>Changes a <see cref="ListPage"/> within the bytes that it has. Every change voids positions.</summary>
internal readonly ref struct ListPageEditor(Span<byte> bytes)
{
    private readonly Span<byte> _bytes = bytes;

    public ListPage Page => new(_bytes);

    public ref Header Head => ref MemoryMarshal.AsRef<Header>(_bytes);

    /// <summary>The bytes in both gaps.</summary>
    public int Room => RoomAtHead + RoomAtTail;

    /// <summary>The length that the page would have with no gaps.</summary>
    public int UsedBytes => _bytes.Length - Room;

    private int RoomAtHead => Head.Start - HeaderBytes - Head.PrefixLength;

    private int RoomAtTail => _bytes.Length - 1 - Head.End;

    /// <summary>The chain of a page with no elements.</summary>
    public static ReadOnlySpan<byte> EmptyChain => [0];

    /// <summary>Overwrites the page, and leaves <paramref name="gap"/> bytes free at its head.</summary>
    public void Reset(scoped ReadOnlySpan<byte> prefix, scoped ReadOnlySpan<byte> chain, int count, int gap = 0)
    {
        int start = HeaderBytes + prefix.Length + gap;
        int end = start + chain.Length - 1;
        Head = new() { Start = start, End = end, Count = count, PrefixLength = (byte)prefix.Length };
        prefix.CopyTo(_bytes[HeaderBytes..]);
        chain.CopyTo(_bytes[start..]);
    }

    /// <summary>Puts all the room at the tail, from where it can be cut off.</summary>
    public void CloseHeadGap() => Slide(-RoomAtHead);

    public void KeepHeadGap(int bytes)
    {
        if (RoomAtHead < bytes)
        {
            Slide(bytes - RoomAtHead);
        }
    }

    /// <summary>Adds a body before the element of this index. There must be <see cref="Room"/> for it.</summary>
    public void Insert(int index, scoped ReadOnlySpan<byte> body)
    {
        ref Header head = ref Head;
        int size = SizeOf(body.Length);
        bool growsAtHead = index == 0 && head.Count > 0;
        if (size > (growsAtHead ? RoomAtHead : RoomAtTail))
        {
            Slide(growsAtHead ? RoomAtTail : -RoomAtHead);
        }

        Position position = Page.Seek(index);
        int link = position.Offset;
        byte codeAfter = (byte)(_bytes[link] ^ position.CodeBefore);
        if (growsAtHead)
        {
            link = head.Start -= size;
        }
        else
        {
            if (link < head.End)
            {
                _bytes[(link + 1)..(head.End + 1)].CopyTo(_bytes[(link + size + 1)..]);
            }

            head.End += size;
        }

        Span<byte> target = _bytes.Slice(link, size + 1);
        byte code = (byte)Math.Min(body.Length, LongCode);
        target[0] = (byte)(position.CodeBefore ^ code);
        target[^1] = (byte)(code ^ codeAfter);
        if (code == LongCode)
        {
            BinaryPrimitives.WriteInt32LittleEndian(target[1..], body.Length);
            BinaryPrimitives.WriteInt32LittleEndian(target[^(1 + sizeof(int))..], body.Length);
            target = target[sizeof(int)..];
        }

        body.CopyTo(target[1..]);
        head.Count++;
        head.IsSealed = false;
    }

    /// <summary>Adds a body at the end. There must be <see cref="Room"/> for it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Append(scoped ReadOnlySpan<byte> body)
    {
        ref Header head = ref Head;
        Span<byte> tail = _bytes[head.End..];
        if (body.Length >= LongCode || body.Length + 1 >= tail.Length)
        {
            Insert(head.Count, body);
            return;
        }

        tail[0] ^= (byte)body.Length;
        body.CopyTo(tail[1..]);
        tail[body.Length + 1] = (byte)body.Length;
        head.End += body.Length + 1;
        head.Count++;
        head.IsSealed = false;
    }

    /// <summary>Adds another page's elements. This page's prefix must be empty, or start with the other's.</summary>
    public void AppendAll(scoped ListPage source)
    {
        int longerBy = Head.PrefixLength - source.Prefix.Length;
        Span<byte> joined = longerBy < 0 ? stackalloc byte[LargeList.MaxJoinedBytes] : default;
        source.Prefix[..Math.Max(-longerBy, 0)].CopyTo(joined);
        Position position = source.Start;
        for (int left = source.Count; left > 0; left--)
        {
            ReadOnlySpan<byte> body = source.Next(ref position);
            if (longerBy < 0)
            {
                body.CopyTo(joined[-longerBy..]);
                Append(joined[..(body.Length - longerBy)]);
            }
            else
            {
                Append(body[longerBy..]);
            }
        }
    }

    public void Remove(int index, int count) => Cut(Page.Seek(index), Page.Seek(index + count), count);

    /// <summary>Removes up to <paramref name="limit"/> equal elements, nearest an end first, and counts them.</summary>
    public int RemoveEqual(ReadOnlySpan<byte> element, long limit, ListEnd from)
    {
        int removed = 0;
        ListPage page = Page;
        Position position = from == ListEnd.Head ? page.Start : page.End;
        for (int left = page.Count; left > 0 && removed < limit; left--)
        {
            Position before = position;
            if (page.Holds(element, from == ListEnd.Head ? page.Next(ref position) : page.Previous(ref position)))
            {
                position = from == ListEnd.Head ? Cut(before, position, 1) : Cut(position, before, 1);
                removed++;
            }
        }

        return removed;
    }

    /// <summary>Overwrites an element, if the new one has its length and the page's prefix.</summary>
    public bool TryOverwrite(int index, ReadOnlySpan<byte> element)
    {
        Position position = Page.Seek(index);
        ReadOnlySpan<byte> old = Page.Next(ref position);
        if (element.Length != Head.PrefixLength + old.Length || !element.StartsWith(Page.Prefix))
        {
            return false;
        }

        int end = position.Offset - (old.Length < LongCode ? 0 : sizeof(int));
        element[Head.PrefixLength..].CopyTo(_bytes[(end - old.Length)..]);
        return true;
    }

    /// <summary>Removes the elements between two positions, and returns the position where they were.</summary>
    private Position Cut(Position from, Position to, int count)
    {
        ref Header head = ref Head;
        byte joined = (byte)(from.CodeBefore ^ _bytes[to.Offset] ^ to.CodeBefore);
        head.Count -= count;
        if (from.Offset == head.Start)
        {
            from = new(head.Start = to.Offset, 0);
        }
        else
        {
            _bytes[to.Offset..(head.End + 1)].CopyTo(_bytes[from.Offset..]);
            head.End -= to.Offset - from.Offset;
        }

        _bytes[from.Offset] = joined;
        return from;
    }

    private void Slide(int distance)
    {
        Page.Chain.CopyTo(_bytes[(Head.Start + distance)..]);
        Head.Start += distance;
        Head.End += distance;
    }
}
