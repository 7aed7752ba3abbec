using System.Buffers.Binary;
using RespLru.Storage;
using RespLru.Values.Lists;

namespace RespLru.Values;

/// <summary>A list of byte strings.</summary>
/// <remarks>
/// It is one <see cref="ListPage"/> while it is packed, and then a <see cref="LargeList"/>. An element that was read
/// lasts until the list is next read or changed, so it cannot be passed back in.
/// </remarks>
internal sealed class ListValue : Value, IValueOfKind
{
    public const int MaxPackedBytes = 1024;

    /// <summary>Redis's default for list-max-listpack-size.</summary>
    public const int MaxListpackBytes = 8192;

    // The packed form is the count of elements, and then the page's chain.
    private const int CountBytes = sizeof(ushort);

    private readonly byte[] _page = new byte[ListPage.HeaderBytes + (2 * MaxPackedBytes)];
    private byte[]? _joinBuffer;

    public static ValueKind StoredKind => ValueKind.List;

    public override ValueKind Kind => StoredKind;

    public int Count => Blocks.Exists ? Large.Count : Packed.Head.Count;

    public override bool IsEmpty => Count == 0;

    public override string EncodingName => Blocks.Exists && Large.IsQuicklist ? "quicklist" : "listpack";

    /// <summary>Where <see cref="ListEnumerator"/> puts a prefix and a body together.</summary>
    public Span<byte> JoinBuffer => _joinBuffer ??= new byte[LargeList.MaxJoinedBytes];

    private ListPageEditor Packed => new(_page);

    private ref readonly LargeList Large => ref Blocks.Read<LargeList>(BlockId.Root);

    public ReadOnlySpan<byte> this[int index]
    {
        get
        {
            ListEnumerator one = Range(index, 1);
            one.MoveNext();
            return one.Current;
        }
    }

    public ListPage PageAt(int index) => new(Blocks.Exists ? Blocks.Read(Large.Pages(Blocks)[index].Page) : _page);

    public ListEnumerator GetEnumerator() => Range(0, Count);

    /// <summary>The elements from <paramref name="index"/> on, or the same ones last to first.</summary>
    public ListEnumerator Range(int index, int count, bool backward = false)
    {
        index += backward ? count : 0;
        int page = Blocks.Exists ? Large.FindPage(Blocks, ref index) : 0;
        return new(this, page, index, count, backward);
    }

    /// <summary>The <paramref name="count"/> elements nearest an end, the outermost first.</summary>
    public ListEnumerator From(ListEnd end, int count) =>
        end == ListEnd.Head ? Range(0, count) : Range(Count - count, count, backward: true);

    public ReadOnlySpan<byte> Peek(ListEnd end) => this[end == ListEnd.Head ? 0 : Count - 1];

    public void Add(ReadOnlySpan<byte> element) => Push(ListEnd.Tail, element);

    /// <summary>Adds the elements of a page that has no prefix.</summary>
    public void AddPage(ListPage page)
    {
        if (!Blocks.Exists && Packed.Page.Chain.Length + page.Chain.Length <= MaxPackedBytes)
        {
            Packed.AppendAll(page);
        }
        else if (page.Count > 0)
        {
            ref LargeList large = ref EditLarge();
            _ = checked(large.Count + page.Count);
            large.AppendSealed(Blocks, page);
            Settle(ref large);
        }
    }

    public void Push(ListEnd end, ReadOnlySpan<byte> element)
    {
        if (StaysPackedWith(element))
        {
            Packed.Insert(end == ListEnd.Head ? 0 : Count, element);
            return;
        }

        ref LargeList large = ref EditLargeForGrowth();
        large.Push(Blocks, end, element);
        Settle(ref large);
    }

    /// <summary>Removes the <paramref name="count"/> elements nearest an end.</summary>
    public void Drop(ListEnd end, int count)
    {
        if (!Blocks.Exists)
        {
            Packed.Remove(end == ListEnd.Head ? 0 : Count - count, count);
            return;
        }

        ref LargeList large = ref EditLarge();
        large.Drop(Blocks, end, count);
        Settle(ref large);
    }

    /// <summary>Puts an element at <paramref name="index"/>, moving later ones along.</summary>
    public void Insert(int index, ReadOnlySpan<byte> element)
    {
        if (index == Count)
        {
            Add(element);
        }
        else if (StaysPackedWith(element))
        {
            Packed.Insert(index, element);
        }
        else
        {
            ref LargeList large = ref EditLargeForGrowth();
            large.Insert(Blocks, index, element);
            Settle(ref large);
        }
    }

    public void Replace(int index, ReadOnlySpan<byte> element)
    {
        if (StaysPackedWith(element))
        {
            Packed.Remove(index, 1);
            Packed.Insert(index, element);
            return;
        }

        ref LargeList large = ref EditLarge();
        large.Replace(Blocks, index, element);
        Settle(ref large);
    }

    /// <inheritdoc cref="ListPageEditor.RemoveEqual"/>
    public int Remove(ReadOnlySpan<byte> element, long limit, ListEnd from)
    {
        if (!Blocks.Exists)
        {
            return Packed.RemoveEqual(element, limit, from);
        }

        ref LargeList large = ref EditLarge();
        int removed = large.RemoveEqual(Blocks, element, limit, from);
        if (removed > 0)
        {
            Settle(ref large);
        }

        return removed;
    }

    public override bool TryGetPacked(out ReadOnlySpan<byte> packed)
    {
        packed = default;
        if (!Blocks.Exists && Count > 0)
        {
            Packed.KeepHeadGap(CountBytes);
            Span<byte> bytes = _page.AsSpan((Packed.Head.Start - CountBytes)..(Packed.Head.End + 1));
            BinaryPrimitives.WriteUInt16LittleEndian(bytes, (ushort)Count);
            packed = bytes;
        }

        return !Blocks.Exists;
    }

    public override void LoadPacked(ReadOnlySpan<byte> packed) => Packed.Reset(
        prefix: [],
        packed.IsEmpty ? ListPageEditor.EmptyChain : packed[CountBytes..],
        packed.IsEmpty ? 0 : BinaryPrimitives.ReadUInt16LittleEndian(packed),
        gap: MaxPackedBytes / 2);

    public override void ListBlocks(List<BlockId> found) => Large.ListBlocks(Blocks, found);

    private bool StaysPackedWith(ReadOnlySpan<byte> element) =>
        !Blocks.Exists && ListPage.SizeOf(element.Length) <= MaxPackedBytes - Packed.Page.Chain.Length;

    private ref LargeList EditLarge()
    {
        if (Blocks.Exists)
        {
            return ref Blocks.Edit<LargeList>(BlockId.Root);
        }

        ref LargeList large = ref MoveIntoBlocks<LargeList>();
        if (Packed.Head.Count > 0)
        {
            large.AddCopy(Blocks, 0, Packed.Page);
        }

        return ref large;
    }

    private ref LargeList EditLargeForGrowth()
    {
        ref LargeList large = ref EditLarge();
        _ = checked(large.Count + 1);
        return ref large;
    }

    // Both changes back wait for half the limit, so that a list that hovers there does not change at every step.
    private void Settle(ref LargeList large)
    {
        large.IsQuicklist = large.Weight > (large.IsQuicklist ? MaxListpackBytes / 2 : MaxListpackBytes);
        if (large.Weight <= MaxPackedBytes / 2)
        {
            LoadPacked([]);
            for (int page = 0; page < large.Pages(Blocks).Length; page++)
            {
                Packed.AppendAll(PageAt(page));
            }

            LeaveBlocks();
        }
    }
}
