using RespLru.Values;

namespace RespLru.Geo;

/// <summary>Finds the members of a sorted set of geohashes that lie in an area.</summary>
/// <remarks>
/// The geohash grid is a quadtree in which every cell is a range of scores. The search starts from the few cells that
/// cover the area's bounding rectangle. It splits a cell into quarters for as long as it holds many members, and skips
/// the quarters outside the rectangle, which also turns away most other misses before any trigonometry. The cell with
/// the center goes first, so that a search that stops early tends to find near places.
/// </remarks>
internal readonly struct GeoSearch
{
    /// <summary>Testing this many members costs about as much as finding a cell's quarters.</summary>
    private const int MaxMembersPerScan = 48;

    private readonly SortedSetValue _set;
    private readonly GeoArea _area;
    private readonly GridRectangle _bounds;
    private readonly List<GeoMatch> _matches;
    private readonly long _limit;

    private GeoSearch(SortedSetValue set, GeoArea area, long limit, List<GeoMatch> matches)
    {
        _set = set;
        _area = area;
        _bounds = new GridRectangle(area);
        _limit = limit;
        _matches = matches;
    }

    /// <summary>Fills an empty list, stopping at <paramref name="limit"/> matches.</summary>
    public static void Find(SortedSetValue set, GeoArea area, long limit, List<GeoMatch> matches)
    {
        var search = new GeoSearch(set, area, limit, matches);
        Span<ulong> cells = search._bounds.Cover(stackalloc ulong[GridRectangle.MaxCoveringCells], out int level);
        ulong centerCell = Geohash.Encode(area.Center) >> (2 * level) << (2 * level);
        search.Visit(centerCell, level);
        foreach (ulong cell in cells)
        {
            if (cell != centerCell)
            {
                search.Visit(cell, level);
            }
        }
    }

    private int RankOf(ulong hash) => _set.CountBefore(SortedSetCut.AtScore(hash, afterEqual: false));

    private void Visit(ulong cell, int level)
    {
        // Most cells hold few members, and reading on to the end of one is cheaper than searching for it.
        ulong end = cell + (1UL << (2 * level));
        int rank = RankOf(cell);
        int enough = rank + MaxMembersPerScan;
        if (Scan(rank, Math.Min(enough, _set.Count), end) == enough)
        {
            VisitQuarters(cell, level, enough, RankOf(end));
        }
    }

    /// <summary>Visits those of a cell's members that lie between two ranks.</summary>
    private void VisitQuarters(ulong cell, int level, int rank, int endRank)
    {
        if (endRank - rank <= MaxMembersPerScan || level == 0)
        {
            Scan(rank, endRank, double.PositiveInfinity);
            return;
        }

        level--;
        ulong quarterSize = 1UL << (2 * level);
        for (int quarter = 0; quarter < 4 && _matches.Count < _limit; quarter++, cell += quarterSize)
        {
            int quarterEnd = quarter == 3 ? endRank : Math.Max(RankOf(cell + quarterSize), rank);
            if (_bounds.Meets(cell, level))
            {
                VisitQuarters(cell, level, rank, quarterEnd);
            }

            rank = quarterEnd;
        }
    }

    /// <summary>Tests members up to a rank or a score, and returns the rank at which it stopped.</summary>
    private int Scan(int rank, int endRank, double endScore)
    {
        for (SortedSetEnumerator entries = _set.Range(rank, endRank - rank); entries.MoveNext();)
        {
            if (entries.Score >= endScore || _matches.Count >= _limit)
            {
                break;
            }

            ulong hash = Geohash.FromScore(entries.Score);
            if (_bounds.Meets(hash, 0) && _area.Contains(Geohash.Decode(hash), out double meters))
            {
                _matches.Add(new(rank, meters));
            }

            rank++;
        }

        return rank;
    }
}
