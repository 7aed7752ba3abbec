using System.Numerics;

namespace RespLru.Geo;

/// <summary>The rows and columns of the <see cref="Geohash"/> grid that enclose an area.</summary>
/// <remarks>Across the date line, the west column is the greater one, and the rectangle has two parts.</remarks>
internal readonly struct GridRectangle
{
    /// <summary>The four quarters of the map, with the column and the row that lie past its edges.</summary>
    public const int MaxCoveringCells = 9;

    private const uint LastIndex = 1 << Geohash.BitsPerAxis;

    /// <summary>About a metre to spare on each side absorbs rounding.</summary>
    private const double SpareDegrees = 1e-5;

    private readonly uint _south;
    private readonly uint _north;
    private readonly uint _west;
    private readonly uint _east = LastIndex;

    public GridRectangle(GeoArea area)
    {
        (double longitude, double latitude) = area.Center;
        double height = area.LatitudeReach + SpareDegrees;
        _south = Geohash.RowOf(Math.Max(latitude - height, -GeoPoint.MaxLatitude));
        _north = Geohash.RowOf(Math.Min(latitude + height, GeoPoint.MaxLatitude));

        double width = area.LongitudeBound() + SpareDegrees;
        if (width < GeoPoint.MaxLongitude - SpareDegrees)
        {
            _west = Geohash.ColumnOf(Math.IEEERemainder(longitude - width, 2 * GeoPoint.MaxLongitude));
            _east = Geohash.ColumnOf(Math.IEEERemainder(longitude + width, 2 * GeoPoint.MaxLongitude));
        }
    }

    private bool CrossesDateLine => _west > _east;

    /// <summary>Whether it meets the cell that starts at this hash and is 2^<paramref name="level"/> wide.</summary>
    public bool Meets(ulong cell, int level)
    {
        uint extent = (1u << level) - 1;
        uint row = Geohash.RowOf(cell);
        uint column = Geohash.ColumnOf(cell);
        (bool reachesWest, bool reachesEast) = (column + extent >= _west, column <= _east);
        return row <= _north && row + extent >= _south
            && (CrossesDateLine ? reachesWest || reachesEast : reachesWest && reachesEast);
    }

    /// <summary>The cells that cover it, in order of their hashes. Each is 2^<paramref name="level"/> wide.</summary>
    /// <remarks>
    /// They are the smallest that are longer than either of its sides, so that a side meets two at most. But none is
    /// larger than a quarter of the map.
    /// </remarks>
    public Span<ulong> Cover(Span<ulong> buffer, out int level)
    {
        uint width = CrossesDateLine ? LastIndex - _west + _east : _east - _west;
        level = Math.Min(BitOperations.Log2(Math.Max(width, _north - _south)) + 1, Geohash.BitsPerAxis - 1);
        int count = 0;
        AddCells(buffer, ref count, _west, CrossesDateLine ? LastIndex : _east, level);
        if (CrossesDateLine)
        {
            AddCells(buffer, ref count, 0, _east, level);
        }

        buffer[..count].Sort();
        return buffer[..count];
    }

    private void AddCells(Span<ulong> cells, ref int count, uint west, uint east, int level)
    {
        for (uint column = west >> level; column <= east >> level; column++)
        {
            for (uint row = _south >> level; row <= _north >> level; row++)
            {
                ulong cell = Geohash.Interleave(column << level, row << level);
                if (!cells[..count].Contains(cell))
                {
                    cells[count++] = cell;
                }
            }
        }
    }
}
