using System.Buffers.Binary;
using RespLru.Storage;

namespace RespLru.Values.Json;

/// <summary>A JSON document, and the changes that can be made to it.</summary>
/// <remarks>
/// <para>
/// A value of up to <see cref="MaxInlineBytes"/> is coded inside its parent. A longer one moves into blocks of its
/// own, and leaves only their number there. So a small document is one run of bytes in its key's record, and a change
/// to a large one rewrites at most a kilobyte of parents and one page of the nearest <see cref="LargeContainer"/>.
/// </para>
/// <para>
/// A value is named by its place: the position of each entry on the way down from the root. A change ends the life of
/// every <see cref="JsonNode"/> of the document, so the values that it is given must come from elsewhere.
/// </para>
/// </remarks>
internal sealed class JsonValue : Value, IValueOfKind
{
    /// <summary>How many containers may nest, as in RedisJSON.</summary>
    public const int MaxDepth = 127;

    private const int MaxInlineBytes = 1024;

    /// <summary>Blocks take at most this many times the bytes of the coded values that they hold.</summary>
    private const int MostOverhead = 6;

    private readonly byte[] _packed = new byte[MaxInlineBytes + JsonCoding.StringHeaderBytes];
    private int _packedLength;

    public static ValueKind StoredKind => ValueKind.Json;

    public override ValueKind Kind => ValueKind.Json;

    /// <summary>True only until the root is first set: <c>{}</c> and <c>null</c> are documents.</summary>
    public override bool IsEmpty => !Blocks.Exists && _packedLength == 0;

    public override string EncodingName => "raw";

    public JsonNode Root => Blocks.Exists ? new JsonNode(this, BlockId.Root, 0) : new JsonNode(_packed);

    public override bool TryGetPacked(out ReadOnlySpan<byte> packed)
    {
        packed = _packed.AsSpan(0, _packedLength);
        return !Blocks.Exists;
    }

    public override void LoadPacked(ReadOnlySpan<byte> packed)
    {
        packed.CopyTo(_packed);
        _packedLength = packed.Length;
    }

    public override void ListBlocks(List<BlockId> found) => Root.ListBlocks(found);

    public JsonNode At(ReadOnlySpan<int> place)
    {
        JsonNode node = Root;
        foreach (int position in place)
        {
            node = node.Child(position);
        }

        return node;
    }

    /// <summary>The bytes that one of the document's values takes, in its parent and in its own blocks.</summary>
    public long SizeOf(JsonNode node)
    {
        List<BlockId> owned = [];
        node.ListBlocks(owned);
        return node.Bytes.Length + owned.Sum(block => (long)ValueBlocks.RoundUp(Blocks.Read(block).Length));
    }

    /// <summary>Secures the memory for so many bytes of new values, since a change cannot be taken back.</summary>
    /// <exception cref="NoRoomException">The system has none.</exception>
    public void Reserve(long codedBytes)
    {
        if (Blocks.Exists)
        {
            Blocks.Reserve(MostOverhead * codedBytes);
        }
        else
        {
            Store.Reserve(MostOverhead * codedBytes);
        }
    }

    /// <summary>Gives a new document its contents.</summary>
    public void Fill(JsonNode root) => SetRoot(Adopt(root));

    public void Replace(ReadOnlySpan<int> place, JsonNode value)
    {
        List<BlockId> unused = [];
        At(place).ListBlocks(unused);
        Put(place, Adopt(value));
        Free(unused);
    }

    public void AppendText(ReadOnlySpan<int> place, ReadOnlySpan<byte> suffix)
    {
        JsonNode text = At(place);
        if (text.Tag == JsonTag.LongString)
        {
            suffix.CopyTo(Blocks.Resize(text.Link, text.Text.Length + suffix.Length)[^suffix.Length..]);
        }
        else
        {
            Replace(place, JsonNode.OfString([.. text.Text, .. suffix]));
        }
    }

    public void InsertElements(ReadOnlySpan<int> place, int position, ReadOnlySpan<JsonNode> values)
    {
        var entries = new JsonBuffer();
        foreach (JsonNode value in values)
        {
            Adopt(value, entries);
        }

        Insert(place, position, entries.Written, values.Length);
    }

    /// <summary>Adds a member that the object does not have, at its end.</summary>
    public void AddMember(ReadOnlySpan<int> place, ReadOnlySpan<byte> name, JsonNode value)
    {
        JsonNode container = At(place);
        if (container.IsLarge)
        {
            container.Large.ExpectMembers(container.Count + 1);
        }

        var entry = new JsonBuffer();
        entry.WriteString(name);
        Adopt(value, entry);
        Insert(place, container.Count, entry.Written, 1);
    }

    /// <summary>
    /// Removes a run of an array's elements, or one member of an object. As in RedisJSON, the object's last member
    /// takes its position.
    /// </summary>
    public void Remove(ReadOnlySpan<int> place, int position, int count = 1)
    {
        JsonNode container = At(place);
        if (count == container.Count)
        {
            Replace(place, JsonNode.Empty(container.IsObject));
            return;
        }

        List<BlockId> unused = [];
        for (JsonChildren gone = container.Children(position); gone.MoveNext() && gone.Position < position + count;)
        {
            gone.Current.ListBlocks(unused);
        }

        if (!container.IsLarge)
        {
            Put(place, Without(container, position, count));
        }
        else if (container.IsObject)
        {
            container.Large.RemoveMember(position);
        }
        else
        {
            container.Large.RemoveElements(position, count);
        }

        Free(unused);
    }

    private static bool HasBlocks(JsonNode node)
    {
        bool found = node.IsLarge || node.Tag == JsonTag.LongString;
        for (JsonChildren children = node.Children(); !found && children.MoveNext();)
        {
            found = HasBlocks(children.Current);
        }

        return found;
    }

    private void Insert(ReadOnlySpan<int> place, int position, ReadOnlySpan<byte> entries, int count)
    {
        JsonNode container = At(place);
        if (container.IsLarge)
        {
            container.Large.Insert(position, entries, count);
            return;
        }

        ReadOnlySpan<byte> old = container.Entries;
        int offset = JsonCoding.Skip(old, position, container.IsObject);
        Put(place, Join(container.IsObject, container.Count + count, old[..offset], entries, old[offset..]));
    }

    private ReadOnlySpan<byte> Without(JsonNode container, int position, int count)
    {
        ReadOnlySpan<byte> old = container.Entries;
        bool isObject = container.IsObject;
        int left = container.Count - count;
        int start = JsonCoding.Skip(old, position, isObject);
        int end = start + JsonCoding.Skip(old[start..], count, isObject);
        int last = isObject && position < left ? JsonCoding.Skip(old, left, isObject) : old.Length;
        return Join(isObject, left, old[..start], old[last..], old[end..last]);
    }

    /// <summary>Puts a value, coded as it is stored, in place of another.</summary>
    private void Put(ReadOnlySpan<int> place, ReadOnlySpan<byte> stored)
    {
        ReadOnlySpan<byte> root = Rewrite(Root, place, stored);
        if (!root.IsEmpty)
        {
            SetRoot(root);
        }
    }

    /// <summary>The node's new bytes, for its parent to take, or none if the change was made further down.</summary>
    private ReadOnlySpan<byte> Rewrite(JsonNode node, scoped ReadOnlySpan<int> place, ReadOnlySpan<byte> stored)
    {
        if (place.IsEmpty)
        {
            return stored;
        }

        JsonNode child = node.Child(place[0]);
        ReadOnlySpan<byte> changed = Rewrite(child, place[1..], stored);
        if (changed.IsEmpty)
        {
            return default;
        }

        int oldLength = child.Bytes.Length;
        if (changed.Length == oldLength && child.Block != BlockId.None)
        {
            changed.CopyTo(Blocks.Edit(child.Block)[child.Offset..]);
            return default;
        }

        if (node.IsLarge)
        {
            node.Large.SetValue(place[0], changed);
            return default;
        }

        int offset = child.Offset - node.Offset - JsonCoding.InlineHeaderBytes;
        return Join(node.IsObject, node.Count, node.Entries[..offset], changed, node.Entries[(offset + oldLength)..]);
    }

    private void SetRoot(ReadOnlySpan<byte> stored)
    {
        if (Blocks.Exists)
        {
            stored.CopyTo(Blocks.Resize(BlockId.Root, stored.Length));
        }
        else
        {
            LoadPacked(stored);
        }
    }

    private ReadOnlySpan<byte> Join(
        bool isObject, int count, scoped ReadOnlySpan<byte> first, scoped ReadOnlySpan<byte> second,
        scoped ReadOnlySpan<byte> third)
    {
        var container = new JsonBuffer(JsonCoding.InlineHeaderBytes + first.Length + second.Length + third.Length);
        container.Extend(JsonCoding.InlineHeaderBytes);
        container.Write(first);
        container.Write(second);
        container.Write(third);
        Close(container, 0, isObject, count);
        return container.Written;
    }

    private ReadOnlySpan<byte> Adopt(JsonNode value)
    {
        var stored = new JsonBuffer(Math.Min(value.Bytes.Length, MaxInlineBytes));
        Adopt(value, stored);
        return stored.Written;
    }

    /// <summary>Codes a value as it is stored, and moves its long parts into blocks.</summary>
    private void Adopt(JsonNode value, JsonBuffer stored)
    {
        if (value.IsContainer)
        {
            int start = stored.Length;
            stored.Extend(JsonCoding.InlineHeaderBytes);
            for (JsonChildren children = value.Children(); children.MoveNext();)
            {
                if (children.IsObject)
                {
                    stored.WriteString(children.Name);
                }

                Adopt(children.Current, stored);
            }

            Close(stored, start, value.IsObject, value.Count);
        }
        else if (value.Tag == JsonTag.String && value.Text.Length > MaxInlineBytes)
        {
            stored.Write(JsonTag.LongString, (uint)OwnBlocks().Allocate(value.Text), sizeof(BlockId));
        }
        else
        {
            stored.Write(value.Bytes);
        }
    }

    /// <summary>Fills in the header of the container that ends the buffer, or makes it a large one.</summary>
    private void Close(JsonBuffer stored, int start, bool isObject, int count)
    {
        ReadOnlySpan<byte> entries = stored.Written[(start + JsonCoding.InlineHeaderBytes)..];
        if (entries.Length <= MaxInlineBytes)
        {
            int sizes = entries.Length | (count << JsonCoding.CountShift);
            BinaryPrimitives.WriteInt32LittleEndian(
                stored.Written[start..], (sizes << 8) | (int)(isObject ? JsonTag.Object : JsonTag.Array));
            return;
        }

        BlockId header = LargeContainer.Create(OwnBlocks(), isObject, entries, count);
        stored.Length = start;
        stored.Write(isObject ? JsonTag.LargeObject : JsonTag.LargeArray, (uint)header, sizeof(BlockId));
    }

    private ValueBlocks OwnBlocks()
    {
        if (!Blocks.Exists)
        {
            MoveIntoBlocks<JsonTag>();
            SetRoot(_packed.AsSpan(0, Math.Max(1, _packedLength)));
        }

        return Blocks;
    }

    private void Free(List<BlockId> unused)
    {
        if (unused.Count == 0)
        {
            return;
        }

        if (HasBlocks(Root))
        {
            unused.ForEach(block => Blocks.Free(block));
        }
        else
        {
            LoadPacked(Root.Bytes);
            LeaveBlocks();
        }
    }
}
