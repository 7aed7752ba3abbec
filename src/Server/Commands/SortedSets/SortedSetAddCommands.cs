using RespLru.Engine;
using RespLru.Storage;
using RespLru.Values;
using static RespLru.Commands.SortedSets.AddOptions;
using static RespLru.Engine.CommandTraits;
using static RespLru.Engine.KeySpec;

namespace RespLru.Commands.SortedSets;

/// <summary>Giving members of sorted sets their scores.</summary>
internal static class SortedSetAddCommands
{
    private const int MaxScoresOnStack = 64;

    private static readonly KeyEvent AddEvent = new("zadd", KeyEventClass.SortedSet);
    private static readonly KeyEvent IncrementEvent = new("zincr", KeyEventClass.SortedSet);

    public static CommandFamily Family => new("sorted-set", AclCategories.SortedSet,
    [
        new("zadd", "1.2.0", -4, Write | DenyOom | Fast, OneKey(KeyUse.Update),
            "key [NX | XX] [GT | LT] [CH] [INCR] score member [score member ...]",
            "Adds members to a sorted set, or changes their scores.", context => Add(context, AddOptions.None))
        { LaterOptions = [LaterOption.Keywords("6.2.0", "GT", "LT")] },
        new("zincrby", "1.2.0", 4, Write | DenyOom | Fast, OneKey(KeyUse.Modify), "key increment member",
            "Adds to a member's score.", context => Add(context, Increment)),
    ]);

    /// <summary>Adds the last argument of each group, of which there is one for each score, and replies.</summary>
    public static void AddAll(CommandContext context, AddOptions options, ReadOnlySpan<double> scores, int groupLength)
    {
        SortedSetValue? set = Open(context, options);
        int added = 0;
        int updated = 0;
        for (int i = 0; i < scores.Length && set is not null; i++)
        {
            ReadOnlySpan<byte> member = context[context.Count - 1 - ((scores.Length - 1 - i) * groupLength)];
            double score = scores[i];
            ScoreChange change = Admit(set, member, options, ref score) ? set.Add(member, score) : ScoreChange.None;
            added += change == ScoreChange.Added ? 1 : 0;
            updated += change == ScoreChange.Updated ? 1 : 0;
        }

        if (added + updated > 0)
        {
            // As in Redis, the number of arguments decides the encoding even if members repeat.
            set!.Expect(scores.Length);
            context.Database.Changed(context[1], set, AddEvent);
        }

        context.Reply.Integer(options.HasFlag(CountUpdates) ? added + updated : added);
    }

    private static void Add(CommandContext context, AddOptions options)
    {
        options |= AddOptionParser.Parse(context, allowed: ~AddOptions.None, out int first);
        (int pairs, int odd) = Math.DivRem(context.Count - first, 2);
        if (pairs == 0 || odd != 0)
        {
            throw Errors.Syntax();
        }

        CheckOptions(options, pairs);
        Span<double> scores = pairs <= MaxScoresOnStack ? stackalloc double[pairs] : new double[pairs];
        for (int i = 0; i < pairs; i++)
        {
            scores[i] = context.Double(first + (2 * i));
        }

        if (options.HasFlag(Increment))
        {
            AddToScore(context, options, context[first + 1], scores[0]);
        }
        else
        {
            AddAll(context, options, scores, groupLength: 2);
        }
    }

    private static void CheckOptions(AddOptions options, int pairs)
    {
        if (options.HasFlag(OnlyNew | OnlyExisting))
        {
            throw new CommandException("ERR XX and NX options at the same time are not compatible");
        }

        if (int.PopCount((int)(options & (OnlyNew | OnlyGreater | OnlyLess))) > 1)
        {
            throw new CommandException("ERR GT, LT, and/or NX options at the same time are not compatible");
        }

        if (options.HasFlag(Increment) && pairs > 1)
        {
            throw new CommandException("ERR INCR option supports a single increment-element pair");
        }
    }

    private static void AddToScore(CommandContext context, AddOptions options, ReadOnlySpan<byte> member, double score)
    {
        if (Open(context, options) is not { } set || !Admit(set, member, options, ref score))
        {
            context.Reply.Null();
            return;
        }

        if (set.Add(member, score) != ScoreChange.None)
        {
            context.Database.Changed(context[1], set, IncrementEvent);
        }

        context.Reply.Double(score);
    }

    private static SortedSetValue? Open(CommandContext context, AddOptions options) => options.HasFlag(OnlyExisting)
        ? context.Database.Write<SortedSetValue>(context[1])
        : context.Database.WriteOrCreate<SortedSetValue>(context[1]);

    /// <summary>Turns an increment into the new score, and tells whether the options let the member have it.</summary>
    private static bool Admit(SortedSetValue set, ReadOnlySpan<byte> member, AddOptions options, ref double score)
    {
        if ((options & ~CountUpdates) == 0 || !set.TryGetScore(member, out double current))
        {
            return !options.HasFlag(OnlyExisting);
        }

        if (options.HasFlag(OnlyNew))
        {
            return false;
        }

        if (options.HasFlag(Increment) && double.IsNaN(score += current))
        {
            throw new CommandException("ERR resulting score is not a number (NaN)");
        }

        return options.HasFlag(OnlyGreater) ? score > current : !options.HasFlag(OnlyLess) || score < current;
    }
}
