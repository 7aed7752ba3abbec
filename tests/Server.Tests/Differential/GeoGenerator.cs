using System.Globalization;
using RespLru.Tests.Support.Differential;

namespace RespLru.Tests.Differential;

internal sealed class GeoGenerator : CommandGenerator
{
    private const string Details = "[WITHDIST] [WITHHASH] [WITHCOORD]";
    private const string Ordering = "[ASC|DESC] [COUNT <count> [ANY]]";

    // ANY may stop at different places in the two servers, which must not be stored.
    private const string StoredOrdering = "[ASC|DESC] [COUNT <count>]";
    private const string Area =
        "(FROMMEMBER <member>|FROMLONLAT <point>) (BYRADIUS <length> <unit>|BYBOX <length> <length> <unit>)";

    // A city, the crossing of the axes, the date line, and a high latitude.
    private static readonly (double Longitude, double Latitude)[] Clusters =
        [(13.4, 52.5), (0, 0), (180, -17), (-40, 70)];

    // Scores that are not geohashes decode to one corner, where Redis's choice among equal distances is arbitrary.
    public override bool SharesKeys => false;

    public override Vocabulary Words => new()
    {
        { "point", Point },
        { "edge", "180 0", "-180 0", "0 85.05112878", "0 -85.05112878", "180.1 0", "0 86", "inf 0" },
        { "length", random => Spell(Math.Pow(10, random.NextDouble() * 3.5)) },
        { "unit", "m", "km", "km", "ft", "MI" },
        { "many", ManyPlaces },
    };

    public override IReadOnlyList<CommandTemplate> Templates =>
    [
        new("GEOADD <key> [NX|XX] [CH] {<point> <member>}", 8),
        new("GEOADD <key> <many> <many>", 2),
        new("GEOADD <key> <edge> edge; (GEOPOS|GEOHASH|ZSCORE) <samekey> edge; ZREM <samekey> edge")
        {
            Mutates = false,
        },
        new("(GEOPOS|GEOHASH) <key> {<member>}", 3),
        new("GEODIST <key> <member> <member> [<unit>]", 2),
        new($"GEOSEARCH <key> {Area} {Ordering} {Details}", 10),
        new("GEOSEARCH <key> {FROMMEMBER a|FROMLONLAT 0 0|BYRADIUS 1 km|BYBOX 1 1 km|ANY|STOREDIST} BYRADIUS 50 km"),
        new($"GEOSEARCHSTORE <key> <key> {Area} {StoredOrdering} [WITHDIST]"),
        new($"(GEORADIUS|GEORADIUS_RO) <key> <point> <length> <unit> {Details} {Ordering}", 3),
        new($"(GEORADIUSBYMEMBER|GEORADIUSBYMEMBER_RO) <key> <member> <length> <unit> {Details} {Ordering}", 3),
        new($"(GEORADIUS|GEORADIUS_RO) <key> <point> <length> <unit> {StoredOrdering} STORE <key>"),
    ];

    private static string ManyPlaces(Random random) =>
        string.Join(' ', Enumerable.Range(0, 60).Select(_ => $"{Point(random)} p{random.Next(2000)}"));

    private static string Point(Random random)
    {
        (double longitude, double latitude) = Clusters[random.Next(Clusters.Length)];
        double spread = Math.Pow(10, random.Next(-2, 2));
        longitude = Math.IEEERemainder(longitude + ((random.NextDouble() - 0.5) * spread), 360);
        return $"{Spell(longitude)} {Spell(latitude + ((random.NextDouble() - 0.5) * spread))}";
    }

    private static string Spell(double number) => number.ToString("F7", CultureInfo.InvariantCulture);
}
