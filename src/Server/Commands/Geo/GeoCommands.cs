using RespLru.Commands.SortedSets;
using RespLru.Engine;
using RespLru.Geo;
using RespLru.Values;
using static RespLru.Engine.CommandTraits;
using static RespLru.Engine.KeySpec;

namespace RespLru.Commands.Geo;

/// <summary>Adding places to a sorted set, and reading them back by name.</summary>
internal static class GeoCommands
{
    private const int ArgumentsPerPlace = 3;
    private const AddOptions Conditions = AddOptions.OnlyNew | AddOptions.OnlyExisting;

    public static CommandFamily Family => new("geo", AclCategories.Geo,
    [
        new("geoadd", "3.2.0", -5, Write | DenyOom, OneKey(KeyUse.Update),
            "key [NX | XX] [CH] longitude latitude member [longitude latitude member ...]",
            "Adds places to a sorted set, or moves them.", Add)
        { LaterOptions = [LaterOption.Keywords("6.2.0", "NX", "XX", "CH")] },
        new("geopos", "3.2.0", -2, ReadOnly, OneKey(KeyUse.Read), "key [member [member ...]]",
            "Gets the coordinates of places.", Positions),
        new("geohash", "3.2.0", -2, ReadOnly, OneKey(KeyUse.Read), "key [member [member ...]]",
            "Gets the geohashes of places.", Hashes),
        new("geodist", "3.2.0", -4, ReadOnly, OneKey(KeyUse.Read), $"key member1 member2 [{GeoArguments.UnitSyntax}]",
            "Gets the distance between two places.", Distance),
    ]);

    private static void Add(CommandContext context)
    {
        AddOptions options = AddOptionParser.Parse(context, Conditions | AddOptions.CountUpdates, out int first);
        (int places, int extra) = Math.DivRem(context.Count - first, ArgumentsPerPlace);
        if (places == 0 || extra != 0 || options.HasFlag(Conditions))
        {
            throw Errors.Syntax();
        }

        Span<double> scores = places == 1 ? stackalloc double[1] : new double[places];
        for (int i = 0; i < places; i++)
        {
            scores[i] = Geohash.Encode(context.Point(first + (i * ArgumentsPerPlace)));
        }

        SortedSetAddCommands.AddAll(context, options, scores, ArgumentsPerPlace);
    }

    private static void Positions(CommandContext context)
    {
        SortedSetValue? set = context.Database.Read<SortedSetValue>(context[1]);
        context.Reply.Array(context.Count - 2);
        for (int i = 2; i < context.Count; i++)
        {
            if (context.PointOfMember(i, set) is { } point)
            {
                context.Reply.Point(point);
            }
            else
            {
                context.Reply.NullArray();
            }
        }
    }

    private static void Hashes(CommandContext context)
    {
        SortedSetValue? set = context.Database.Read<SortedSetValue>(context[1]);
        context.Reply.Array(context.Count - 2);
        for (int i = 2; i < context.Count; i++)
        {
            if (context.PointOfMember(i, set) is { } point)
            {
                Geohash.Format(point, context.Reply.ReserveBulk(Geohash.TextLength));
            }
            else
            {
                context.Reply.Null();
            }
        }
    }

    private static void Distance(CommandContext context)
    {
        double metersPerUnit = context.Count switch
        {
            4 => 1,
            5 => context.MetersPerUnit(4),
            _ => throw Errors.Syntax(),
        };

        SortedSetValue? set = context.Database.Read<SortedSetValue>(context[1]);
        if (context.PointOfMember(2, set) is { } from && context.PointOfMember(3, set) is { } to)
        {
            context.Reply.Distance(from.MetersTo(to) / metersPerUnit);
        }
        else
        {
            context.Reply.Null();
        }
    }
}
