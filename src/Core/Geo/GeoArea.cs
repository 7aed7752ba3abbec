namespace RespLru.Geo;

/// <summary>A circle or a box around a point.</summary>
internal readonly struct GeoArea
{
    private readonly double _halfWidthMeters;
    private readonly double _halfHeightMeters;
    private readonly bool _isBox;

    // A difference in longitude that is within a box's width at every latitude of the box.
    private readonly double _safeLongitude;

    private GeoArea(GeoPoint center, double halfWidthMeters, double halfHeightMeters, bool isBox)
    {
        Center = center;
        _halfWidthMeters = halfWidthMeters;
        _halfHeightMeters = halfHeightMeters;
        _isBox = isBox;
        if (isBox)
        {
            // The way along a parallel is never shorter than the great circle. The margin absorbs rounding.
            double equatorward = Math.Max(Math.Abs(center.Latitude) - LatitudeReach, 0);
            _safeLongitude = DegreesAlongParallel(equatorward) * (1 - 1e-6);
        }
    }

    public GeoPoint Center { get; }

    /// <summary>How far north and south of the center the area goes.</summary>
    public double LatitudeReach => _halfHeightMeters / GeoPoint.EarthRadiusMeters / GeoPoint.RadiansPerDegree;

    private double PolewardLatitude => Math.Abs(Center.Latitude) + LatitudeReach;

    public static GeoArea Circle(GeoPoint center, double radiusMeters) =>
        new(center, radiusMeters, radiusMeters, false);

    public static GeoArea Box(GeoPoint center, double widthMeters, double heightMeters) =>
        new(center, widthMeters / 2, heightMeters / 2, true);

    /// <summary>A difference in longitude that no point of the area exceeds.</summary>
    public double LongitudeBound()
    {
        // By the haversine formula, sin(distance / 2R) >= cos(poleward latitude) * sin(longitude difference / 2).
        double sine = _halfWidthMeters / (2 * GeoPoint.EarthRadiusMeters)
            / Math.Cos(Math.Min(PolewardLatitude, GeoPoint.MaxLatitude) * GeoPoint.RadiansPerDegree);
        return sine < 1 ? 2 * Math.Asin(sine) / GeoPoint.RadiansPerDegree : GeoPoint.MaxLongitude;
    }

    public bool Contains(GeoPoint point, out double meters)
    {
        meters = 0;
        if (_isBox && (Math.Abs(point.Latitude - Center.Latitude) > LatitudeReach || !IsWithinWidth(point)))
        {
            return false;
        }

        meters = Center.MetersTo(point);
        return _isBox || meters <= _halfWidthMeters;
    }

    /// <summary>A box's width is measured at the latitude of the point.</summary>
    private bool IsWithinWidth(GeoPoint point) =>
        Math.Abs(point.Longitude - Center.Longitude) < _safeLongitude
        || point.MetersTo(Center with { Latitude = point.Latitude }) <= _halfWidthMeters;

    private double DegreesAlongParallel(double latitude) =>
        _halfWidthMeters / GeoPoint.EarthRadiusMeters / Math.Cos(latitude * GeoPoint.RadiansPerDegree)
        / GeoPoint.RadiansPerDegree;
}
