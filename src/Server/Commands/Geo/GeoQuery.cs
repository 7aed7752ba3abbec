using RespLru.Engine;
using RespLru.Geo;
using RespLru.Values;

namespace RespLru.Commands.Geo;

/// <summary>The arguments of GEOSEARCH, GEORADIUS and their kin, which differ mostly in how they are spelled.</summary>
/// <param name="context">The command.</param>
/// <param name="set">What it searches, which a center given as a member is looked up in; null if missing.</param>
internal sealed class GeoQuery(CommandContext context, SortedSetValue? set)
{
    private GeoPoint _center;
    private bool _fromMember;
    private bool _fromPoint;
    private double? _radius;
    private (double Width, double Height)? _box;
    private bool _takesAny;
    private long? _count;
    private Comparison<GeoMatch>? _order;

    public double MetersPerUnit { get; private set; }

    public bool WithDistance { get; private set; }

    public bool WithHash { get; private set; }

    public bool WithCoordinates { get; private set; }

    /// <summary>The position of the key to store under, or 0 to reply with the matches.</summary>
    public int Destination { get; private set; }

    public bool StoresDistance { get; private set; }

    private GeoArea Area => _box is var (width, height)
        ? GeoArea.Box(_center, width * MetersPerUnit, height * MetersPerUnit)
        : GeoArea.Circle(_center, _radius!.Value * MetersPerUnit);

    /// <summary>Reads a GEORADIUS form, whose center and radius come first.</summary>
    public void ReadRadiusForm(bool byMember, bool mayStore)
    {
        int radiusAt = byMember ? ReadCenterMember(2) : ReadCenterPoint(2);

        // Redis does not look at the radius around a member of a missing key.
        int i = byMember && set is null ? radiusAt + 2 : ReadRadius(radiusAt);
        while (i < context.Count)
        {
            bool storesDistance = context.Is(i, "storedist"u8);
            if (mayStore && i + 1 < context.Count && (storesDistance || context.Is(i, "store"u8)))
            {
                (Destination, StoresDistance) = (i + 1, storesDistance);
                i += 2;
            }
            else
            {
                i = ReadCommonOption(i);
            }
        }

        CheckStoring("STORE option in GEORADIUS");
        CheckAny();
    }

    /// <summary>Reads GEOSEARCH or GEOSEARCHSTORE, whose center and shape are among the options.</summary>
    public void ReadSearchForm(bool stores)
    {
        Destination = stores ? 1 : 0;
        for (int i = stores ? 3 : 2; i < context.Count;)
        {
            i = ReadSearchOption(i);
        }

        CheckStoring("GEOSEARCHSTORE");
        if (!_fromMember && !_fromPoint)
        {
            throw new CommandException(
                $"ERR exactly one of FROMMEMBER or FROMLONLAT can be specified for {context.Text(0)}");
        }

        if (_radius is null && _box is null)
        {
            throw new CommandException($"ERR exactly one of BYRADIUS and BYBOX can be specified for {context.Text(0)}");
        }

        CheckAny();
    }

    /// <summary>The matches, in the order and the number asked for.</summary>
    public List<GeoMatch> Run()
    {
        List<GeoMatch> matches = [];
        if (set is not null)
        {
            GeoSearch.Find(set, Area, _takesAny ? _count!.Value : long.MaxValue, matches);
        }

        // COUNT without ANY means the nearest.
        if ((_order ?? (_count is null || _takesAny ? null : GeoMatch.NearestFirst)) is { } order)
        {
            GeoMatch.KeepFirst(matches, _count ?? long.MaxValue, order);
        }

        return matches;
    }

    // Each of these readers takes the position to start at, and returns the one after what it read.
    private int ReadSearchOption(int i)
    {
        if (Destination != 0 && context.Is(i, "storedist"u8))
        {
            StoresDistance = true;
            return i + 1;
        }

        return !_fromPoint && Has(i, "frommember"u8, values: 1) ? ReadCenterMember(i + 1)
            : !_fromMember && Has(i, "fromlonlat"u8, values: 2) ? ReadCenterPoint(i + 1)
            : _box is null && Has(i, "byradius"u8, values: 2) ? ReadRadius(i + 1)
            : _radius is null && Has(i, "bybox"u8, values: 3) ? ReadBox(i + 1)
            : ReadCommonOption(i);
    }

    private int ReadCommonOption(int i)
    {
        if (Has(i, "count"u8, values: 1))
        {
            long count = context.Integer(++i);
            _count = count > 0 ? count : throw new CommandException("ERR COUNT must be > 0");
        }
        else if (context.Is(i, "withdist"u8))
        {
            WithDistance = true;
        }
        else if (context.Is(i, "withhash"u8))
        {
            WithHash = true;
        }
        else if (context.Is(i, "withcoord"u8))
        {
            WithCoordinates = true;
        }
        else if (context.Is(i, "any"u8))
        {
            _takesAny = true;
        }
        else
        {
            _order = context.Is(i, "asc"u8) ? GeoMatch.NearestFirst
                : context.Is(i, "desc"u8) ? GeoMatch.FarthestFirst
                : throw Errors.Syntax();
        }

        return i + 1;
    }

    private int ReadCenterMember(int i)
    {
        _fromMember = true;
        if (set is not null)
        {
            _center = context.PointOfMember(i, set)
                ?? throw new CommandException("ERR could not decode requested zset member");
        }

        return i + 1;
    }

    private int ReadCenterPoint(int i)
    {
        _fromPoint = true;
        _center = context.Point(i);
        return i + 2;
    }

    private int ReadRadius(int i)
    {
        double radius = context.Double(i, "ERR need numeric radius");
        _radius = radius >= 0 ? radius : throw new CommandException("ERR radius cannot be negative");
        MetersPerUnit = context.MetersPerUnit(i + 1);
        return i + 2;
    }

    private int ReadBox(int i)
    {
        double width = context.Double(i, "ERR need numeric width");
        double height = context.Double(i + 1, "ERR need numeric height");
        _box = width >= 0 && height >= 0
            ? (width, height)
            : throw new CommandException("ERR height or width cannot be negative");
        MetersPerUnit = context.MetersPerUnit(i + 2);
        return i + 3;
    }

    private bool Has(int i, ReadOnlySpan<byte> keyword, int values) =>
        i + values < context.Count && context.Is(i, keyword);

    private void CheckStoring(string subject)
    {
        if (Destination != 0 && (WithDistance || WithHash || WithCoordinates))
        {
            throw new CommandException(
                $"ERR {subject} is not compatible with WITHDIST, WITHHASH and WITHCOORD options");
        }
    }

    private void CheckAny()
    {
        if (_takesAny && _count is null)
        {
            throw new CommandException("ERR the ANY argument requires COUNT argument");
        }
    }
}
