using System.Runtime.InteropServices;

namespace RespLru.Geo;

/// <summary>A member found by a search.</summary>
/// <param name="Rank">Its rank in the set, which any change to the set voids. It settles ties.</param>
/// <param name="Meters">Its distance from the center.</param>
internal readonly record struct GeoMatch(int Rank, double Meters)
{
    public static int NearestFirst(GeoMatch a, GeoMatch b) =>
        a.Meters == b.Meters ? a.Rank - b.Rank : a.Meters < b.Meters ? -1 : 1;

    public static int FarthestFirst(GeoMatch a, GeoMatch b) =>
        a.Meters == b.Meters ? a.Rank - b.Rank : a.Meters > b.Meters ? -1 : 1;

    /// <summary>Leaves the first <paramref name="count"/> matches in an order, sorted, in O(n log count).</summary>
    public static void KeepFirst(List<GeoMatch> matches, long count, Comparison<GeoMatch> order)
    {
        // Candidates gather at the front. Each time that there are twice enough, the worse half goes.
        Span<GeoMatch> all = CollectionsMarshal.AsSpan(matches);
        int wanted = (int)Math.Min(count, all.Length);
        int kept = 0;
        bool hasCutoff = false;
        foreach (GeoMatch match in all)
        {
            if (hasCutoff && order(match, all[wanted - 1]) > 0)
            {
                continue;
            }

            all[kept++] = match;
            if (kept == 2L * wanted)
            {
                all[..kept].Sort(order);
                (kept, hasCutoff) = (wanted, true);
            }
        }

        all[..kept].Sort(order);
        CollectionsMarshal.SetCount(matches, wanted);
    }
}
