using System.Runtime.CompilerServices;

namespace RespLru.Geo;

/// <summary>Places as 52-bit numbers, which a sorted set holds exactly as scores.</summary>
/// <remarks>
/// The map is a grid of 2^26 columns and rows, and a hash interleaves the bits of the two, the column's first. Each
/// leading pair of bits therefore picks a quarter of what is left, and every such cell is one range of scores.
/// This is Gustavo Niemeyer's geohash, a Z-order curve. A place on the very east or north edge of the map is in one
/// more column or row, numbered 2^26.
/// </remarks>
internal static class Geohash
{
    public const int BitsPerAxis = 26;
    public const int TextLength = 11;

    private const double CellsPerAxis = 1 << BitsPerAxis;

    public static ulong Encode(GeoPoint point) => Interleave(ColumnOf(point.Longitude), RowOf(point.Latitude));

    /// <summary>The middle of the hash's cell.</summary>
    public static GeoPoint Decode(ulong hash) =>
        new(Middle(ColumnOf(hash), GeoPoint.MaxLongitude), Middle(RowOf(hash), GeoPoint.MaxLatitude));

    /// <summary>A set may hold any score. One that is no geohash gives some place, and no error.</summary>
    public static ulong FromScore(double score) => score >= 0 ? (ulong)score : (ulong)(long)score;

    public static uint ColumnOf(double longitude) => IndexOf(longitude, GeoPoint.MaxLongitude);

    public static uint RowOf(double latitude) => IndexOf(latitude, GeoPoint.MaxLatitude);

    public static uint ColumnOf(ulong hash) => EvenBits(hash >> 1);

    public static uint RowOf(ulong hash) => EvenBits(hash);

    public static ulong Interleave(uint column, uint row) => (Spread(column) << 1) | Spread(row);

    /// <summary>The standard base-32 spelling, whose rows reach the poles. The last character is always 0.</summary>
    public static Span<byte> Format(GeoPoint point, Span<byte> buffer)
    {
        ulong hash = Interleave(ColumnOf(point.Longitude), IndexOf(point.Latitude, limit: 90));
        for (int i = 0; i < TextLength - 1; i++)
        {
            buffer[i] = "0123456789bcdefghjkmnpqrstuvwxyz"u8[(int)(hash >> ((2 * BitsPerAxis) - (5 * (i + 1)))) & 31];
        }

        buffer[TextLength - 1] = (byte)'0';
        return buffer[..TextLength];
    }

    private static uint IndexOf(double degrees, double limit) => (uint)((degrees + limit) / (2 * limit) * CellsPerAxis);

    private static double Middle(uint index, double limit) =>
        Math.Clamp((LowerEdge(index, limit) + LowerEdge(index + 1, limit)) / 2, -limit, limit);

    private static double LowerEdge(uint index, double limit) => -limit + (index / CellsPerAxis * (2 * limit));

    private static ulong Spread(ulong bits)
    {
        bits = (bits | (bits << 16)) & 0x0000ffff0000ffff;
        bits = (bits | (bits << 8)) & 0x00ff00ff00ff00ff;
        bits = (bits | (bits << 4)) & 0x0f0f0f0f0f0f0f0f;
        bits = (bits | (bits << 2)) & 0x3333333333333333;
        return (bits | (bits << 1)) & 0x5555555555555555;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static uint EvenBits(ulong bits)
    {
        bits &= 0x5555555555555555;
        bits = (bits | (bits >> 1)) & 0x3333333333333333;
        bits = (bits | (bits >> 2)) & 0x0f0f0f0f0f0f0f0f;
        bits = (bits | (bits >> 4)) & 0x00ff00ff00ff00ff;
        bits = (bits | (bits >> 8)) & 0x0000ffff0000ffff;
        return (uint)(bits | (bits >> 16));
    }
}
