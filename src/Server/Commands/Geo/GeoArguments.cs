using System.Globalization;
using RespLru.Engine;
using RespLru.Geo;
using RespLru.Values;

namespace RespLru.Commands.Geo;

/// <summary>Reads the places and lengths in geo commands.</summary>
internal static class GeoArguments
{
    public const string UnitSyntax = "M | KM | FT | MI";

    /// <summary>A longitude, and the latitude after it.</summary>
    public static GeoPoint Point(this CommandContext context, int index)
    {
        var point = new GeoPoint(context.Double(index), context.Double(index + 1));
        return point.IsOnMap
            ? point
            : throw new CommandException(
                $"ERR invalid longitude,latitude pair {Spell(point.Longitude)},{Spell(point.Latitude)}");
    }

    /// <summary>Where a member is, or null if it or the set is missing.</summary>
    public static GeoPoint? PointOfMember(this CommandContext context, int index, SortedSetValue? set) =>
        set is not null && set.TryGetScore(context[index], out double score)
            ? Geohash.Decode(Geohash.FromScore(score))
            : null;

    public static double MetersPerUnit(this CommandContext context, int index) =>
        context.Is(index, "m"u8) ? 1
        : context.Is(index, "km"u8) ? 1000
        : context.Is(index, "ft"u8) ? 0.3048
        : context.Is(index, "mi"u8) ? 1609.34
        : throw new CommandException("ERR unsupported unit provided. please use M, KM, FT, MI");

    private static string Spell(double degrees) =>
        double.IsFinite(degrees) ? degrees.ToString("F6", CultureInfo.InvariantCulture) : degrees > 0 ? "inf" : "-inf";
}
