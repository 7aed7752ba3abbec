using System.Text;
using RespLru.Engine;
using RespLru.Geo;
using RespLru.Protocol;
using RespLru.Storage;
using RespLru.Values;
using static RespLru.Engine.CommandTraits;
using static RespLru.Engine.KeySpec;

namespace RespLru.Commands.Geo;

/// <summary>Finding the places in a circle or a box.</summary>
internal static class GeoSearchCommands
{
    private const string Unit = $"<{GeoArguments.UnitSyntax}>";
    private const string Details = "[WITHCOORD] [WITHDIST] [WITHHASH]";
    private const string Ordering = "[ASC | DESC] [COUNT count [ANY]]";
    private const string Storing = "[STORE key | STOREDIST key]";
    private const string AroundPoint = $"key longitude latitude radius {Unit} {Details} {Ordering}";
    private const string AroundMember = $"key member radius {Unit} {Details} {Ordering}";
    private const string Area =
        $"<FROMMEMBER member | FROMLONLAT longitude latitude> <BYRADIUS radius {Unit} | BYBOX width height {Unit}>";

    private static readonly KeyEvent RadiusStoreEvent = new("georadiusstore", KeyEventClass.SortedSet);
    private static readonly KeyEvent SearchStoreEvent = new("geosearchstore", KeyEventClass.SortedSet);

    public static CommandFamily Family => new("geo", AclCategories.Geo,
    [
        new("geosearch", "6.2.0", -7, ReadOnly, OneKey(KeyUse.Read), $"key {Area} {Ordering} {Details}",
            "Finds the places in a circle or a box.", context => Search(context, stores: false)),
        new("geosearchstore", "6.2.0", -8, Write | DenyOom, TwoKeys(KeyUse.Overwrite, KeyUse.Read),
            $"destination source {Area} {Ordering} [STOREDIST]", "Stores the places in a circle or a box.",
            context => Search(context, stores: true)),
        new("georadius", "3.2.0", -6, Write | DenyOom, OneKey(KeyUse.Read).And(FindDestination, KeyUse.Overwrite),
            $"{AroundPoint} {Storing}", "Finds or stores the places around a point.",
            context => SearchRadius(context, byMember: false))
        { LaterOptions = [LaterOption.Keywords("6.2.0", "ANY")] },
        new("georadius_ro", "3.2.10", -6, ReadOnly, OneKey(KeyUse.Read), AroundPoint,
            "Finds the places around a point.", context => SearchRadius(context, byMember: false))
        { LaterOptions = [LaterOption.Keywords("6.2.0", "ANY")] },
        new("georadiusbymember", "3.2.0", -5, Write | DenyOom,
            OneKey(KeyUse.Read).And(FindDestination, KeyUse.Overwrite), $"{AroundMember} {Storing}",
            "Finds or stores the places around another.", context => SearchRadius(context, byMember: true))
        { LaterOptions = [LaterOption.Keywords("6.2.0", "ANY")] },
        new("georadiusbymember_ro", "3.2.10", -5, ReadOnly, OneKey(KeyUse.Read), AroundMember,
            "Finds the places around another.", context => SearchRadius(context, byMember: true))
        { LaterOptions = [LaterOption.Keywords("6.2.0", "ANY")] },
    ]);

    private static void Search(CommandContext context, bool stores)
    {
        SortedSetValue? set = context.Database.Read<SortedSetValue>(context[stores ? 2 : 1]);
        var query = new GeoQuery(context, set);
        query.ReadSearchForm(stores);
        Answer(context, set, query, SearchStoreEvent);
    }

    private static void SearchRadius(CommandContext context, bool byMember)
    {
        SortedSetValue? set = context.Database.Read<SortedSetValue>(context[1]);
        var query = new GeoQuery(context, set);
        query.ReadRadiusForm(byMember, mayStore: context.Command.Has(Write));
        Answer(context, set, query, RadiusStoreEvent);
    }

    private static void Answer(CommandContext context, SortedSetValue? set, GeoQuery query, KeyEvent storeEvent)
    {
        List<GeoMatch> matches = query.Run();
        if (query.Destination == 0)
        {
            context.Reply.Array(matches.Count);
            foreach (GeoMatch match in matches)
            {
                WriteMatch(context.Reply, query, set!.AtRank(match.Rank), match.Meters);
            }

            return;
        }

        SortedSetValue result = context.Database.NewValue<SortedSetValue>();
        foreach (GeoMatch match in matches)
        {
            ScoredMember entry = set!.AtRank(match.Rank);
            result.Add(entry.Member, query.StoresDistance ? match.Meters / query.MetersPerUnit : entry.Score);
        }

        context.Database.Store(context[query.Destination], result, storeEvent);
        context.Reply.Integer(result.Count);
    }

    private static void WriteMatch(ReplyWriter reply, GeoQuery query, ScoredMember entry, double meters)
    {
        int details = (query.WithDistance ? 1 : 0) + (query.WithHash ? 1 : 0) + (query.WithCoordinates ? 1 : 0);
        if (details > 0)
        {
            reply.Array(1 + details);
        }

        reply.Bulk(entry.Member);
        if (query.WithDistance)
        {
            reply.Distance(meters / query.MetersPerUnit);
        }

        if (query.WithHash)
        {
            reply.Integer((long)entry.Score);
        }

        if (query.WithCoordinates)
        {
            reply.Point(Geohash.Decode(Geohash.FromScore(entry.Score)));
        }
    }

    /// <summary>The last STORE or STOREDIST is the one that counts.</summary>
    private static bool FindDestination(Request request, List<int> positions)
    {
        const int FirstOption = 5;
        int destination = 0;
        for (int i = FirstOption; i + 1 < request.Count; i++)
        {
            if (Ascii.EqualsIgnoreCase(request[i], "store"u8) || Ascii.EqualsIgnoreCase(request[i], "storedist"u8))
            {
                destination = ++i;
            }
        }

        if (destination != 0)
        {
            positions.Add(destination);
        }

        return true;
    }
}
