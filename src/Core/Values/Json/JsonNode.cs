using System.Buffers.Binary;
using RespLru.Storage;

namespace RespLru.Values.Json;

/// <summary>Reads one coded value, in a document or fresh from the parser.</summary>
/// <remarks>It holds a place and no address, so it lasts until its document changes, even if blocks move.</remarks>
internal readonly struct JsonNode
{
    private readonly byte[]? _array;
    private readonly JsonValue? _document;

    public JsonNode(byte[] array, int offset = 0) => (_array, Offset) = (array, offset);

    public JsonNode(JsonValue document, BlockId block, int offset) =>
        (_document, Block, Offset) = (document, block, offset);

    /// <summary>The block that holds the value's tag, or none if an array does.</summary>
    public BlockId Block { get; }

    public int Offset { get; }

    public JsonTag Tag => (JsonTag)Rest[0];

    public JsonKind Kind => Tag switch
    {
        >= JsonTag.ShortString or JsonTag.String or JsonTag.LongString => JsonKind.String,
        JsonTag.Null => JsonKind.Null,
        JsonTag.False or JsonTag.True => JsonKind.Boolean,
        JsonTag.Double => JsonKind.Number,
        JsonTag.Array or JsonTag.ParsedArray or JsonTag.LargeArray => JsonKind.Array,
        JsonTag.Object or JsonTag.ParsedObject or JsonTag.LargeObject => JsonKind.Object,
        _ => JsonKind.Integer,
    };

    public bool IsContainer => Kind >= JsonKind.Array;

    public bool IsObject => Tag is JsonTag.Object or JsonTag.ParsedObject or JsonTag.LargeObject;

    public bool IsNumeric => Kind is JsonKind.Integer or JsonKind.Number;

    public bool IsLarge => Tag is JsonTag.LargeArray or JsonTag.LargeObject;

    /// <summary>The coded value, without what it keeps in blocks of its own.</summary>
    public ReadOnlySpan<byte> Bytes => Rest[..JsonCoding.Length(Rest)];

    /// <summary>The block that a long string or a large container names.</summary>
    public BlockId Link => (BlockId)JsonCoding.Operand(Rest);

    public LargeContainer Large => new(_document!.Blocks, Link, IsObject);

    /// <summary>A string's UTF-8.</summary>
    public ReadOnlySpan<byte> Text =>
        Tag == JsonTag.LongString ? _document!.Blocks.Read(Link) : JsonCoding.InlineText(Rest);

    public JsonNumber Number => Tag switch
    {
        JsonTag.Int16 => JsonNumber.OfInteger(BinaryPrimitives.ReadInt16LittleEndian(Rest[1..])),
        JsonTag.Int32 => JsonNumber.OfInteger(JsonCoding.Operand(Rest)),
        JsonTag.Int64 => JsonNumber.OfInteger(BinaryPrimitives.ReadInt64LittleEndian(Rest[1..])),
        JsonTag.UInt64 => JsonNumber.OfInteger(BinaryPrimitives.ReadUInt64LittleEndian(Rest[1..])),
        JsonTag.Double => JsonNumber.OfDouble(BinaryPrimitives.ReadDoubleLittleEndian(Rest[1..])),
        _ => JsonNumber.OfInteger(Tag - JsonTag.SmallInteger),
    };

    /// <summary>A container's entries. Any other value has none.</summary>
    public int Count => Tag switch
    {
        JsonTag.Array or JsonTag.Object =>
            (int)(BinaryPrimitives.ReadUInt32LittleEndian(Rest) >> (8 + JsonCoding.CountShift)),
        JsonTag.ParsedArray or JsonTag.ParsedObject => BinaryPrimitives.ReadInt32LittleEndian(Rest[5..]),
        JsonTag.LargeArray or JsonTag.LargeObject => Large.Count,
        _ => 0,
    };

    /// <summary>The entries of a container that is not large.</summary>
    public ReadOnlySpan<byte> Entries => Bytes[HeaderBytes..];

    /// <summary>The value that comes next in the same bytes.</summary>
    public JsonNode Following => Ahead(JsonCoding.Length(Rest));

    private int HeaderBytes =>
        Tag is JsonTag.Array or JsonTag.Object ? JsonCoding.InlineHeaderBytes : JsonCoding.ParsedHeaderBytes;

    private ReadOnlySpan<byte> Rest =>
        _array is null ? _document!.Blocks.Read(Block)[Offset..] : new ReadOnlySpan<byte>(_array)[Offset..];

    public static JsonNode Of(bool value) => new([(byte)(value ? JsonTag.True : JsonTag.False)]);

    public static JsonNode Of(JsonNumber number)
    {
        var buffer = new JsonBuffer();
        buffer.WriteNumber(number);
        return buffer.NodeAt(0);
    }

    public static JsonNode OfString(ReadOnlySpan<byte> text)
    {
        var buffer = new JsonBuffer(JsonCoding.StringHeaderBytes + text.Length);
        buffer.WriteString(text);
        return buffer.NodeAt(0);
    }

    public static JsonNode Empty(bool isObject) => new([(byte)(isObject ? JsonTag.Object : JsonTag.Array), 0, 0, 0]);

    public JsonChildren Children(int from = 0) => new(this, from);

    /// <summary>The value of the entry at a position.</summary>
    public JsonNode Child(int position) =>
        IsObject ? EntryAt(position, out _).Following : EntryAt(position, out _);

    /// <summary>An array's element, or an object's name, and for a large container which page holds it.</summary>
    public JsonNode EntryAt(int position, out int page)
    {
        page = 0;
        if (!IsLarge)
        {
            return Ahead(HeaderBytes + JsonCoding.Skip(Entries, position, IsObject));
        }

        LargeContainer large = Large;
        (page, int offset) = large.Locate(position);
        return new JsonNode(_document!, large.Pages[page], offset);
    }

    /// <summary>The first entry of one of a large container's pages, and the page's length.</summary>
    public JsonNode PageStart(int page, out int length)
    {
        BlockId block = Large.Pages[page];
        length = _document!.Blocks.Read(block).Length;
        return new JsonNode(_document, block, 0);
    }

    /// <summary>The position of an object's member, or -1.</summary>
    public int FindMember(ReadOnlySpan<byte> name, out JsonNode value)
    {
        value = default;
        if (IsLarge)
        {
            int found = Large.Find(name, out BlockId page, out int valueOffset);
            value = new JsonNode(_document!, page, valueOffset);
            return found;
        }

        ReadOnlySpan<byte> entries = Entries;
        for (int position = 0, offset = 0; offset < entries.Length; position++)
        {
            bool isIt = JsonCoding.InlineText(entries[offset..]).SequenceEqual(name);
            offset += JsonCoding.Length(entries[offset..]);
            if (isIt)
            {
                value = Ahead(HeaderBytes + offset);
                return position;
            }

            offset += JsonCoding.Length(entries[offset..]);
        }

        return -1;
    }

    /// <summary>Adds the blocks that the value and its descendants own.</summary>
    public void ListBlocks(List<BlockId> found)
    {
        if (Tag == JsonTag.LongString)
        {
            found.Add(Link);
        }
        else if (IsContainer)
        {
            if (IsLarge)
            {
                Large.ListBlocks(found);
            }

            for (JsonChildren children = Children(); children.MoveNext();)
            {
                children.Current.ListBlocks(found);
            }
        }
    }

    private JsonNode Ahead(int bytes) =>
        _array is null ? new JsonNode(_document!, Block, Offset + bytes) : new JsonNode(_array, Offset + bytes);
}
