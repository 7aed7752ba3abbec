using System.Globalization;
using RespLru.Engine;
using RespLru.Protocol;
using RespLru.Storage;
using RespLru.Text;
using RespLru.Values;
using static RespLru.Engine.CommandTraits;
using static RespLru.Engine.KeySpec;

namespace RespLru.Commands.SortedSets;

/// <summary>Looking up, listing and removing the members of a sorted set.</summary>
internal static class SortedSetMemberCommands
{
    private static readonly KeyEvent RemoveEvent = new("zrem", KeyEventClass.SortedSet);

    public static CommandFamily Family => new("sorted-set", AclCategories.SortedSet,
    [
        new("zcard", "1.2.0", 2, ReadOnly | Fast, OneKey(KeyUse.ReadsOnly), "key",
            "Counts the members of a sorted set.", Count),
        new("zscore", "1.2.0", 3, ReadOnly | Fast, OneKey(KeyUse.Read), "key member", "Gets a member's score.", Score),
        new("zmscore", "6.2.0", -3, ReadOnly | Fast, OneKey(KeyUse.Read), "key member [member ...]",
            "Gets several members' scores.", Scores),
        new("zrank", "2.0.0", -3, ReadOnly | Fast, OneKey(KeyUse.Read), "key member [WITHSCORE]",
            "Gets a member's rank from the lowest.", context => Rank(context, reverse: false))
        { LaterOptions = [LaterOption.WordsPast("7.2.0", 3)] },
        new("zrevrank", "2.0.0", -3, ReadOnly | Fast, OneKey(KeyUse.Read), "key member [WITHSCORE]",
            "Gets a member's rank from the highest.", context => Rank(context, reverse: true))
        { LaterOptions = [LaterOption.WordsPast("7.2.0", 3)] },
        new("zrem", "1.2.0", -3, Write | Fast, OneKey(KeyUse.Delete), "key member [member ...]",
            "Removes members from a sorted set.", Remove),
        new("zrandmember", "6.2.0", -2, ReadOnly, OneKey(KeyUse.Read), "key [count [WITHSCORES]]",
            "Gets random members of a sorted set.",
            context => RandomMembers.Reply<SortedSetValue>(context, "withscores"u8, WriteScore)),
        new("zscan", "2.8.0", -3, ReadOnly, OneKey(KeyUse.Read), "key cursor [MATCH pattern] [COUNT count]",
            "Lists a sorted set's members and scores, a few at a time.",
            context => MemberScan.Reply<SortedSetValue>(context, WriteScannedScore)),
    ]);

    private static void Count(CommandContext context) =>
        context.Reply.Integer(context.Database.Read<SortedSetValue>(context[1])?.Count ?? 0);

    private static void Score(CommandContext context) =>
        WriteScoreOrNull(context.Reply, context.Database.Read<SortedSetValue>(context[1]), context[2]);

    private static void Scores(CommandContext context)
    {
        SortedSetValue? set = context.Database.Read<SortedSetValue>(context[1]);
        context.Reply.Array(context.Count - 2);
        for (int i = 2; i < context.Count; i++)
        {
            WriteScoreOrNull(context.Reply, set, context[i]);
        }
    }

    private static void Rank(CommandContext context, bool reverse)
    {
        bool withScore = context.Count switch
        {
            3 => false,
            4 => context.Is(3, "withscore"u8) ? true : throw Errors.Syntax(),
            _ => throw Errors.WrongArity(context.Command),
        };

        ReplyWriter reply = context.Reply;
        if (context.Database.Read<SortedSetValue>(context[1]) is { } set
            && set.RankOf(context[2], out double score) is >= 0 and int rank)
        {
            if (withScore)
            {
                reply.Array(2);
            }

            reply.Integer(reverse ? set.Count - 1 - rank : rank);
            if (withScore)
            {
                reply.Double(score);
            }
        }
        else if (withScore)
        {
            reply.NullArray();
        }
        else
        {
            reply.Null();
        }
    }

    private static void Remove(CommandContext context)
    {
        SortedSetValue? set = context.Database.Write<SortedSetValue>(context[1]);
        int removed = 0;
        for (int i = 2; i < context.Count && set is not null; i++)
        {
            removed += set.Remove(context[i]) ? 1 : 0;
        }

        if (removed > 0)
        {
            context.Database.Changed(context[1], set!, RemoveEvent);
        }

        context.Reply.Integer(removed);
    }

    private static void WriteScoreOrNull(ReplyWriter reply, SortedSetValue? set, ReadOnlySpan<byte> member)
    {
        if (set is not null && set.TryGetScore(member, out double score))
        {
            reply.Double(score);
        }
        else
        {
            reply.Null();
        }
    }

    private static void WriteScore(ReplyWriter reply, SortedSetValue set, int position) =>
        reply.Double(set.AtPosition(position).Score);

    /// <summary>Text in both protocols. Here alone Redis gives 17 digits, unless the set is packed.</summary>
    private static void WriteScannedScore(ReplyWriter reply, SortedSetValue set, int position)
    {
        double score = set.AtPosition(position).Score;
        Span<byte> text = stackalloc byte[DoubleText.MaxLength];
        reply.Bulk(!set.IsPacked && double.IsFinite(score)
            && score.TryFormat(text, out int length, "g17", CultureInfo.InvariantCulture)
                ? text[..length]
                : DoubleText.Format(score, text));
    }
}
