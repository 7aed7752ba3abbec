namespace RespLru.Geo;

/// <summary>A place, in degrees, on the sphere that Redis takes the Earth to be.</summary>
internal readonly record struct GeoPoint(double Longitude, double Latitude)
{
    public const double MaxLongitude = 180;

    /// <summary>Where the square Web Mercator map ends.</summary>
    public const double MaxLatitude = 85.05112878;

    public const double EarthRadiusMeters = 6372797.560856;
    public const double RadiansPerDegree = Math.PI / 180;

    public bool IsOnMap => Math.Abs(Longitude) <= MaxLongitude && Math.Abs(Latitude) <= MaxLatitude;

    /// <summary>The great-circle distance, by the law of haversines, where hav(x) is sin²(x / 2).</summary>
    /// <remarks>
    /// The law reads hav(arc) = hav(Δlat) + cos(lat₁) cos(lat₂) hav(Δlon). The product of the cosines equals
    /// cos²(mean lat) - hav(Δlat), so hav(arc) runs in a straight line from hav(Δlat), on one meridian, to
    /// cos²(mean lat), on opposite ones. That form saves a cosine. The differences are taken in degrees, where those
    /// of nearby places are exact.
    /// </remarks>
    public double MetersTo(GeoPoint other)
    {
        double meanCosine = Math.Cos((Latitude + other.Latitude) * (RadiansPerDegree / 2));
        double haversine = double.Lerp(
            Haversine(other.Latitude - Latitude), meanCosine * meanCosine, Haversine(other.Longitude - Longitude));
        return 2 * EarthRadiusMeters * Math.Asin(Math.Sqrt(Math.Min(haversine, 1)));
    }

    private static double Haversine(double degrees)
    {
        double sine = Math.Sin(degrees * (RadiansPerDegree / 2));
        return sine * sine;
    }
}
