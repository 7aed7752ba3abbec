using RespLru.Engine;
using RespLru.Protocol;
using RespLru.Storage;
using RespLru.Values;
using static RespLru.Engine.CommandTraits;
using static RespLru.Engine.KeySpec;

namespace RespLru.Commands.SortedSets;

/// <summary>Reading, counting, storing and removing ranges of sorted sets.</summary>
internal static class SortedSetRangeCommands
{
    private const string Limit = "[LIMIT offset count]";

    private static readonly KeyEvent StoreEvent = new("zrangestore", KeyEventClass.SortedSet);

    public static CommandFamily Family => new("sorted-set", AclCategories.SortedSet,
    [
        new("zrange", "1.2.0", -4, ReadOnly, OneKey(KeyUse.Read),
            $"key start stop [BYSCORE | BYLEX] [REV] {Limit} [WITHSCORES]",
            "Gets a range of members by rank, score or name.", context => Read(context, null, null))
        { LaterOptions = [LaterOption.Keywords("6.2.0", "BYSCORE", "BYLEX", "REV", "LIMIT")] },
        new("zrevrange", "1.2.0", -4, ReadOnly, OneKey(KeyUse.Read), "key start stop [WITHSCORES]",
            "Gets a range of members by rank, highest first.", context => Read(context, RangeKind.Rank, true)),
        new("zrangebyscore", "1.0.5", -4, ReadOnly, OneKey(KeyUse.Read), $"key min max [WITHSCORES] {Limit}",
            "Gets a range of members by score.", context => Read(context, RangeKind.Score, false)),
        new("zrevrangebyscore", "2.2.0", -4, ReadOnly, OneKey(KeyUse.Read), $"key max min [WITHSCORES] {Limit}",
            "Gets a range of members by score, highest first.", context => Read(context, RangeKind.Score, true)),
        new("zrangebylex", "2.8.9", -4, ReadOnly, OneKey(KeyUse.Read), $"key min max {Limit}",
            "Gets a range of members by name.", context => Read(context, RangeKind.Member, false)),
        new("zrevrangebylex", "2.8.9", -4, ReadOnly, OneKey(KeyUse.Read), $"key max min {Limit}",
            "Gets a range of members by name, highest first.", context => Read(context, RangeKind.Member, true)),
        new("zrangestore", "6.2.0", -5, Write | DenyOom, TwoKeys(KeyUse.Overwrite, KeyUse.Read),
            $"dst src min max [BYSCORE | BYLEX] [REV] {Limit}", "Stores a range of members under a key.", Store),
        new("zcount", "2.0.0", 4, ReadOnly | Fast, OneKey(KeyUse.Read), "key min max",
            "Counts the members in a range of scores.", context => Count(context, RangeKind.Score)),
        new("zlexcount", "2.8.9", 4, ReadOnly | Fast, OneKey(KeyUse.Read), "key min max",
            "Counts the members in a range of names.", context => Count(context, RangeKind.Member)),
        Removal("zremrangebyrank", "2.0.0", RangeKind.Rank, "key start stop", "Removes a range of members by rank."),
        Removal("zremrangebyscore", "1.2.0", RangeKind.Score, "key min max", "Removes a range of members by score."),
        Removal("zremrangebylex", "2.8.9", RangeKind.Member, "key min max", "Removes a range of members by name."),
    ]);

    private static Command Removal(string name, string since, RangeKind kind, string syntax, string summary)
    {
        var keyEvent = new KeyEvent(name, KeyEventClass.SortedSet);
        return new(name, since, 4, Write, OneKey(KeyUse.Delete), syntax, summary, context =>
            Remove(context, kind, keyEvent));
    }

    private static void Read(CommandContext context, RangeKind? kind, bool? reverse)
    {
        var options = new RangeOptions(context, 4, kind, reverse, allowScores: true);
        var range = new SortedSetRange(context, 2, options.Kind, options.Reverse);
        ReplyWriter reply = context.Reply;
        if (context.Database.Read<SortedSetValue>(context[1]) is not { } set)
        {
            reply.Array(0);
            return;
        }

        (int start, int count) = options.Limit(range.In(set));
        reply.MemberArray(count, options.WithScores);
        foreach (ScoredMember entry in set.Range(start, count, options.Reverse))
        {
            reply.Member(entry, options.WithScores);
        }
    }

    private static void Store(CommandContext context)
    {
        var options = new RangeOptions(context, 5, null, null, allowScores: false);
        var range = new SortedSetRange(context, 3, options.Kind, options.Reverse);
        SortedSetValue set = context.Database.Read<SortedSetValue>(context[2]) ?? new();
        (int start, int count) = options.Limit(range.In(set));
        SortedSetValue result = context.Database.NewValue<SortedSetValue>();
        result.Expect(count);
        foreach (ScoredMember entry in set.Range(start, count, options.Reverse))
        {
            result.Add(entry.Member, entry.Score);
        }

        context.Database.Store(context[1], result, StoreEvent);
        context.Reply.Integer(result.Count);
    }

    private static void Count(CommandContext context, RangeKind kind)
    {
        var range = new SortedSetRange(context, 2, kind);
        context.Reply.Integer(context.Database.Read<SortedSetValue>(context[1]) is { } set ? range.In(set).Count : 0);
    }

    private static void Remove(CommandContext context, RangeKind kind, KeyEvent keyEvent)
    {
        var range = new SortedSetRange(context, 2, kind);
        SortedSetValue? set = context.Database.Write<SortedSetValue>(context[1]);
        (int start, int count) = set is null ? default : range.In(set);
        if (count > 0)
        {
            set!.RemoveRange(start, count);
            context.Database.Changed(context[1], set, keyEvent);
        }

        context.Reply.Integer(count);
    }
}
