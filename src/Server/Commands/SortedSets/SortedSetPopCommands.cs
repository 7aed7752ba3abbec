using RespLru.Blocking;
using RespLru.Engine;
using RespLru.Storage;
using RespLru.Values;
using static RespLru.Engine.CommandTraits;
using static RespLru.Engine.KeySpec;

namespace RespLru.Commands.SortedSets;

/// <summary>Taking the lowest or highest members of sorted sets, at once or as soon as there are any.</summary>
internal sealed class SortedSetPopCommands(BlockedClients blocked)
{
    private const CommandTraits Blocks = CommandTraits.Blocking;
    private const string ManySyntax = "numkeys key [key ...] <MIN | MAX> [COUNT count]";

    private static readonly KeyEvent PopLowestEvent = new("zpopmin", KeyEventClass.SortedSet);
    private static readonly KeyEvent PopHighestEvent = new("zpopmax", KeyEventClass.SortedSet);

    public CommandFamily Family => new("sorted-set", AclCategories.SortedSet,
    [
        new("zpopmin", "5.0.0", -2, Write | Fast, OneKey(KeyUse.Take), "key [count]",
            "Takes the lowest members of a sorted set.", context => Pop(context, highest: false)),
        new("zpopmax", "5.0.0", -2, Write | Fast, OneKey(KeyUse.Take), "key [count]",
            "Takes the highest members of a sorted set.", context => Pop(context, highest: true)),
        new("bzpopmin", "5.0.0", -3, Write | Blocks | Fast, KeyRange(1, -2, KeyUse.Take), "key [key ...] timeout",
            "Takes the lowest member of the first sorted set that exists, or waits for one.",
            context => PopOrWait(context, highest: false)),
        new("bzpopmax", "5.0.0", -3, Write | Blocks | Fast, KeyRange(1, -2, KeyUse.Take), "key [key ...] timeout",
            "Takes the highest member of the first sorted set that exists, or waits for one.",
            context => PopOrWait(context, highest: true)),
        new("zmpop", "7.0.0", -4, Write, NoKeys.AndCountedAt(1, KeyUse.Take), ManySyntax,
            "Takes members from the first sorted set that exists.", PopMany),
        new("bzmpop", "7.0.0", -5, Write | Blocks, NoKeys.AndCountedAt(2, KeyUse.Take), $"timeout {ManySyntax}",
            "Takes members from the first sorted set that exists, or waits for one.", PopMany),
    ]);

    private static void Pop(CommandContext context, bool highest)
    {
        long wanted = context.Count switch { 2 => 1, 3 => context.NonNegative(2), _ => throw Errors.Syntax() };
        SortedSetValue? set = context.Database.Write<SortedSetValue>(context[1]);
        int count = (int)Math.Min(wanted, set?.Count ?? 0);
        bool asPairs = context.Count == 3 && context.Reply.IsResp3;
        context.Reply.Array(asPairs ? count : 2L * count);
        if (count > 0)
        {
            Take(context, context[1], set!, highest, count, asPairs);
        }
    }

    private void PopOrWait(CommandContext context, bool highest)
    {
        var request = PopRequest.ParseSingle(context, highest);
        if (request.FindOrWait<SortedSetValue>(context, blocked, out ReadOnlySpan<byte> key) is { } set)
        {
            context.Reply.Array(3);
            context.Reply.Bulk(key);
            Take(context, key, set, highest, 1, asPairs: false);
            NameEffect(context, key, highest);
        }
    }

    private void PopMany(CommandContext context)
    {
        var request = PopRequest.ParseMultiple(context, "min"u8, "max"u8);
        if (request.FindOrWait<SortedSetValue>(context, blocked, out ReadOnlySpan<byte> key) is { } set)
        {
            int count = (int)Math.Min(request.Count, set.Count);
            context.Reply.Array(2);
            context.Reply.Bulk(key);
            context.Reply.Array(count);
            Take(context, key, set, request.FromHighEnd, count, asPairs: true);
            NameEffect(context, key, request.FromHighEnd)?.Add(count);
        }
    }

    private static EffectBatch? NameEffect(CommandContext context, ReadOnlySpan<byte> key, bool highest) =>
        context.Effect(highest ? "ZPOPMAX"u8 : "ZPOPMIN"u8)?.Add(key);

    private static void Take(
        CommandContext context, ReadOnlySpan<byte> key, SortedSetValue set, bool highest, int count, bool asPairs)
    {
        int start = highest ? set.Count - count : 0;
        foreach (ScoredMember entry in set.Range(start, count, backward: highest))
        {
            if (asPairs)
            {
                context.Reply.Array(2);
            }

            context.Reply.Bulk(entry.Member);
            context.Reply.Double(entry.Score);
        }

        set.RemoveRange(start, count);
        context.Database.Changed(key, set, highest ? PopHighestEvent : PopLowestEvent);
    }
}
