using RespLru.Core.Tests.Values;
using RespLru.Geo;
using RespLru.Values;

namespace RespLru.Core.Tests.Geo;

public sealed class GeoSearchTests : ValueTestBase
{
    [Theory]
    [InlineData(13.4, 52.5, 0.01)]
    [InlineData(0, 0, 5)]
    [InlineData(179.9, -20, 2)]
    [InlineData(-60, -64, 3)]
    [InlineData(40, 78, 6)]
    [InlineData(-179.99, 84, 1)]
    [InlineData(0, 0, 180)]
    public void Finds_what_testing_every_member_finds(double longitude, double latitude, double spreadDegrees)
    {
        var random = new Random(1);
        SortedSetValue set = New<SortedSetValue>();
        for (int i = 0; i < 1500; i++)
        {
            set.Add(BitConverter.GetBytes(i), Geohash.Encode(NextPoint()));
        }

        int found = 0;
        for (int i = 0; i < 100; i++)
        {
            GeoArea area = i % 2 == 0
                ? GeoArea.Circle(NextPoint(), NextMeters())
                : GeoArea.Box(NextPoint(), NextMeters(), NextMeters());
            List<GeoMatch> matches = [];
            GeoSearch.Find(set, area, long.MaxValue, matches);

            Assert.Equal(TestEveryMember(set, area), matches.Select(match => (match.Rank, match.Meters)).Order());
            found += matches.Count;

            List<GeoMatch> firstThree = [];
            GeoSearch.Find(set, area, 3, firstThree);
            Assert.Equal(matches.Take(3), firstThree);
        }

        Assert.InRange(found, 1000, 100_000);

        double NextMeters() => spreadDegrees * 150_000 * Math.Pow(random.NextDouble(), 2);

        GeoPoint NextPoint() => new(
            Math.IEEERemainder(longitude + (spreadDegrees * ((2 * random.NextDouble()) - 1)), 360),
            latitude + (Math.Min(spreadDegrees, 85) * ((2 * random.NextDouble()) - 1)));
    }

    [Theory]
    [InlineData(180, 0, -179.999, 0)]
    [InlineData(-180, 0, 179.999, 0)]
    [InlineData(20, GeoPoint.MaxLatitude, 20, 85.05)]
    [InlineData(180, GeoPoint.MaxLatitude, -180, 85.05)]
    public void Finds_a_place_on_the_edge_of_the_map(double longitude, double latitude, double fromLon, double fromLat)
    {
        SortedSetValue set = New<SortedSetValue>();
        set.Add("edge"u8, Geohash.Encode(new(longitude, latitude)));
        List<GeoMatch> matches = [];

        GeoSearch.Find(set, GeoArea.Circle(new(fromLon, fromLat), 200), long.MaxValue, matches);

        Assert.InRange(Assert.Single(matches).Meters, 100, 130);
    }

    [Fact]
    public void A_distance_is_the_angle_between_two_vectors_from_the_center_of_the_earth()
    {
        var random = new Random(3);
        for (int i = 0; i < 1000; i++)
        {
            (GeoPoint from, GeoPoint to) = (NextPoint(), NextPoint());
            double cosine = Vector(from).Zip(Vector(to), (a, b) => a * b).Sum();
            Assert.Equal(Math.Acos(cosine) * GeoPoint.EarthRadiusMeters, from.MetersTo(to), tolerance: 1e-5);
            Assert.Equal(from.MetersTo(to), to.MetersTo(from));
            Assert.Equal(0, from.MetersTo(from));
        }

        GeoPoint NextPoint() => new((random.NextDouble() * 360) - 180, (random.NextDouble() * 170) - 85);

        static double[] Vector(GeoPoint point)
        {
            (double y, double x) = double.SinCosPi(point.Longitude / 180);
            (double z, double radius) = double.SinCosPi(point.Latitude / 180);
            return [x * radius, y * radius, z];
        }
    }

    [Theory]
    [InlineData(1)]
    [InlineData(7)]
    [InlineData(150)]
    [InlineData(long.MaxValue)]
    public void Keeps_the_first_matches_as_a_stable_sort_would(long count)
    {
        var random = new Random(2);
        GeoMatch[] all = [.. Enumerable.Range(0, 200).Select(i => new GeoMatch(i, random.Next(40)))];
        List<GeoMatch> nearest = [.. all];
        List<GeoMatch> farthest = [.. all];

        GeoMatch.KeepFirst(nearest, count, GeoMatch.NearestFirst);
        GeoMatch.KeepFirst(farthest, count, GeoMatch.FarthestFirst);

        Assert.Equal(all.OrderBy(match => match.Meters).Take(int.CreateSaturating(count)), nearest);
        Assert.Equal(all.OrderByDescending(match => match.Meters).Take(int.CreateSaturating(count)), farthest);
    }

    private static List<(int Rank, double Meters)> TestEveryMember(SortedSetValue set, GeoArea area)
    {
        List<(int, double)> matches = [];
        int rank = 0;
        foreach (ScoredMember entry in set)
        {
            if (area.Contains(Geohash.Decode((ulong)entry.Score), out double meters))
            {
                matches.Add((rank, meters));
            }

            rank++;
        }

        return matches;
    }
}
