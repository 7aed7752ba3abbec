using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using RespLru.Storage;

namespace RespLru.Values.Streams;

/// <summary>A node of a <see cref="RowTree"/>: rows in key order, packed by frame of reference.</summary>
/// <remarks>
/// Each column has a base and a width, and a row stores its distance from each base in that many bytes. Neighbours have
/// close IDs and times and mostly the same consumer, so a row takes about five bytes, and a column that never varies
/// takes none. All rows have one size, so a page is searched by bisection. A row that does not fit has it repacked.
/// </remarks>
internal readonly ref struct RowPage(ReadOnlySpan<byte> bytes)
{
    public const int MaxRows = 128;

    private const int HeaderBytes = 64;

    /// <summary>Every cell is read and written as eight bytes, which may reach this far past the last row.</summary>
    private const int PaddingBytes = sizeof(ulong);

    private readonly ReadOnlySpan<byte> _bytes = bytes;
    private readonly ref readonly Header _header = ref MemoryMarshal.AsRef<Header>(bytes);

    public int Count => _header.Count;

    public Row this[int index]
    {
        get
        {
            Row row = default;
            for (int column = 0; column < Row.Columns; column++)
            {
                row[column] = Cell(index, column);
            }

            return row;
        }
    }

    /// <summary>Makes a page of these rows, or overwrites <paramref name="block"/> with one.</summary>
    public static BlockId Pack(ValueBlocks blocks, scoped ReadOnlySpan<Row> rows, BlockId block = BlockId.None)
    {
        Header header = new() { Count = rows.Length };
        for (int column = 0; column < Row.Columns; column++)
        {
            (ulong least, ulong greatest) = (ulong.MaxValue, 0);
            foreach (ref readonly Row row in rows)
            {
                (least, greatest) = (Math.Min(least, row[column]), Math.Max(greatest, row[column]));
            }

            // Numbers mostly rise, so most of the width's spare range is left above them.
            int width = (64 + 7 - BitOperations.LeadingZeroCount(greatest - least)) / 8;
            header.Bases[column] = least - Math.Min(least, (Mask(width) - (greatest - least)) / 8);
            header.Offsets[column + 1] = (byte)(header.Offsets[column] + width);
        }

        block = block == BlockId.None ? blocks.Allocate(header.PageBytes) : block;
        Span<byte> page = blocks.Resize(block, header.PageBytes);
        MemoryMarshal.Write(page, header);
        for (int index = 0; index < rows.Length; index++)
        {
            Write(page, header, index, rows[index]);
        }

        return block;
    }

    /// <summary>Puts a row at an index, in place of the one there or before it. The page must have room.</summary>
    public static void Put(ValueBlocks blocks, BlockId block, int index, in Row row, bool replaces)
    {
        Span<byte> page = blocks.Edit(block);
        ref Header header = ref MemoryMarshal.AsRef<Header>(page);
        if (!Fits(header, row))
        {
            Repack(blocks, block, index, row, replaces);
            return;
        }

        if (!replaces)
        {
            int end = header.OffsetOf(header.Count);
            page = blocks.Resize(block, header.PageBytes + header.RowBytes);
            header = ref MemoryMarshal.AsRef<Header>(page);
            page[header.OffsetOf(index)..end].CopyTo(page[header.OffsetOf(index + 1)..]);
            header.Count++;
        }

        Write(page, header, index, row);
    }

    public static void RemoveAt(ValueBlocks blocks, BlockId block, int index)
    {
        Span<byte> page = blocks.Edit(block);
        ref Header header = ref MemoryMarshal.AsRef<Header>(page);
        page[header.OffsetOf(index + 1)..header.OffsetOf(header.Count--)].CopyTo(page[header.OffsetOf(index)..]);
        blocks.Resize(block, header.PageBytes);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ulong Cell(int index, int column)
    {
        int offset = _header.Offsets[column];
        ulong stored = BinaryPrimitives.ReadUInt64LittleEndian(_bytes[(_header.OffsetOf(index) + offset)..]);
        return _header.Bases[column] + (stored & Mask(_header.Offsets[column + 1] - offset));
    }

    public StreamId KeyAt(int index) => new(Cell(index, 0), Cell(index, 1));

    /// <summary>The index of the first row above a key, among those from <paramref name="low"/> on.</summary>
    public int FirstAbove(StreamId key, int low)
    {
        // Entries are mostly delivered at the end and acknowledged at the start.
        int high = Count - 1;
        if (low > high || KeyAt(high) <= key)
        {
            return Count;
        }

        for (int middle = Math.Min(low + 1, high - 1); low < high; middle = (low + high) >>> 1)
        {
            (low, high) = KeyAt(middle) <= key ? (middle + 1, high) : (low, middle);
        }

        return low;
    }

    /// <summary>Unpacks its rows, with one more put at an index as <see cref="Put"/> would.</summary>
    public Span<Row> UnpackWith(Span<Row> buffer, int index, scoped in Row row, bool replaces)
    {
        int added = replaces ? 0 : 1;
        for (int i = 0; i < Count; i++)
        {
            buffer[i < index ? i : i + added] = this[i];
        }

        buffer[index] = row;
        return buffer[..(Count + added)];
    }

    private static void Repack(ValueBlocks blocks, BlockId block, int index, in Row row, bool replaces)
    {
        var page = new RowPage(blocks.Read(block));
        Pack(blocks, page.UnpackWith(stackalloc Row[page.Count + 1], index, row, replaces), block);
    }

    private static ulong Mask(int width) => width == 0 ? 0 : ulong.MaxValue >> (64 - (8 * width));

    private static bool Fits(in Header header, in Row row)
    {
        bool fits = true;
        for (int column = 0; column < Row.Columns; column++)
        {
            fits &= row[column] - header.Bases[column] <= Mask(header.Offsets[column + 1] - header.Offsets[column]);
        }

        return fits;
    }

    private static void Write(Span<byte> page, in Header header, int index, in Row row)
    {
        for (int column = 0; column < Row.Columns; column++)
        {
            int width = header.Offsets[column + 1] - header.Offsets[column];
            if (width > 0)
            {
                Span<byte> cell = page[(header.OffsetOf(index) + header.Offsets[column])..];
                ulong following = BinaryPrimitives.ReadUInt64LittleEndian(cell) & ~Mask(width);
                BinaryPrimitives.WriteUInt64LittleEndian(cell, following | (row[column] - header.Bases[column]));
            }
        }
    }

    [StructLayout(LayoutKind.Sequential, Size = HeaderBytes)]
    private struct Header
    {
        public Row Bases;

        /// <summary>Where each column starts in a row, and then where the row ends.</summary>
        public ColumnOffsets Offsets;
        public int Count;

        public readonly int RowBytes => Offsets[Row.Columns];

        public readonly int PageBytes => OffsetOf(Count) + PaddingBytes;

        public readonly int OffsetOf(int index) => HeaderBytes + (index * RowBytes);
    }

    [InlineArray(Row.Columns + 1)]
    private struct ColumnOffsets
    {
        private byte _offset;
    }
}
