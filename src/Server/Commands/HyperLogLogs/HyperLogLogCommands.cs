using RespLru.Engine;
using RespLru.Storage;
using RespLru.Values.HyperLogLogs;
using static RespLru.Engine.CommandTraits;
using static RespLru.Engine.KeySpec;

namespace RespLru.Commands.HyperLogLogs;

/// <summary>Counting distinct elements in a string of at most 12 KB.</summary>
internal static class HyperLogLogCommands
{
    private static readonly KeyEvent AddEvent = new("pfadd", KeyEventClass.String);

    public static CommandFamily Family => new("hyperloglog", AclCategories.HyperLogLog,
    [
        new("pfadd", "2.8.9", -2, Write | DenyOom | Fast, OneKey(KeyUse.Insert), "key [element [element ...]]",
            "Adds elements to a HyperLogLog.", Add),
        new("pfcount", "2.8.9", -2, ReadOnly | MayReplicate, AllKeys(KeyUse.ReadsAndWrites | KeyUse.Accesses),
            "key [key ...]", "Estimates the number of distinct elements in the union of HyperLogLogs.", Count),
        new("pfmerge", "2.8.9", -2, Write | DenyOom, AllKeys(KeyUse.Insert | KeyUse.Accesses, KeyUse.Read),
            "destkey [sourcekey [sourcekey ...]]", "Adds the elements of HyperLogLogs to another.", Merge),
    ]);

    /// <summary>
    /// The HyperLogLog under a key, whose registers may yet be damaged, or an empty one for a missing key.
    /// </summary>
    public static ReadOnlySpan<byte> ValueOf(Entry entry)
    {
        ReadOnlySpan<byte> value = entry.Exists ? entry.Text : HyperLogLog.Empty;
        return HyperLogLog.HasValidHeader(value)
            ? value
            : throw new CommandException("WRONGTYPE Key is not a valid HyperLogLog string value.");
    }

    public static ReadOnlySpan<byte> Intact(ReadOnlySpan<byte> value) =>
        HyperLogLog.IsIntact(value) ? value : throw new CommandException("INVALIDOBJ Corrupted HLL object detected");

    private static void Add(CommandContext context)
    {
        Entry entry = context.Database.Open(context[1], Access.Write);
        ReadOnlySpan<byte> value = ValueOf(entry);
        context.Reply.Integer(
            HyperLogLog.IsDense(value) ? AddInPlace(context, entry) : AddToCopy(context, entry, Intact(value)));
    }

    private static bool AddInPlace(CommandContext context, Entry entry)
    {
        bool changed = false;
        for (int i = 2; i < context.Count; i++)
        {
            // Most elements change nothing, and opening the string for a change may cost a checkpoint a copy.
            var update = RegisterUpdate.For(context[i]);
            if (DenseRegisters.WouldRaise(entry.Text[HyperLogLog.HeaderLength..], update))
            {
                Span<byte> value = entry.EditString(HyperLogLog.DenseLength);
                changed = DenseRegisters.Raise(value[HyperLogLog.HeaderLength..], update);
                HyperLogLog.MarkCountStale(value);
            }
        }

        if (changed)
        {
            entry.Announce(AddEvent);
        }

        return changed;
    }

    private static bool AddToCopy(CommandContext context, Entry entry, ReadOnlySpan<byte> value)
    {
        using var editor = new HyperLogLogEditor(value, context.Settings.HllSparseMaxBytes);
        bool changed = !entry.Exists;
        for (int i = 2; i < context.Count; i++)
        {
            changed |= editor.Raise(RegisterUpdate.For(context[i]));
        }

        if (changed)
        {
            Store(entry, editor.Value);
        }

        return changed;
    }

    private static void Count(CommandContext context)
    {
        if (context.Count > 2)
        {
            Span<byte> union = stackalloc byte[HyperLogLog.RegisterCount];
            Unite(context, union);
            context.Reply.Integer(CardinalityEstimator.FromRegisters(union));
            return;
        }

        Entry entry = context.Database.Open(context[1], Access.Read);
        ReadOnlySpan<byte> value = ValueOf(entry);
        if (!HyperLogLog.TryGetCachedCount(value, out long count))
        {
            count = HyperLogLog.Count(Intact(value));
            HyperLogLog.CacheCount(entry.EditString(value.Length), count);
            entry.Announce(KeyEvent.Unannounced);
        }

        context.Reply.Integer(count);
    }

    private static void Merge(CommandContext context)
    {
        Span<byte> union = stackalloc byte[HyperLogLog.RegisterCount];
        bool anyDense = Unite(context, union);
        Entry entry = context.Database.Open(context[1], Access.Peek);
        using var editor = new HyperLogLogEditor(ValueOf(entry), context.Settings.HllSparseMaxBytes);
        if (anyDense)
        {
            editor.MakeDense();
        }

        editor.RaiseAll(union);
        Store(entry, editor.Value);
        context.Reply.Ok();
    }

    // Takes in every key of the command, and tells whether any is dense.
    private static bool Unite(CommandContext context, Span<byte> union)
    {
        bool anyDense = false;
        for (int i = 1; i < context.Count; i++)
        {
            ReadOnlySpan<byte> value = Intact(ValueOf(context.Database.Open(context[i], Access.Read)));
            HyperLogLog.MergeInto(value, union);
            anyDense |= HyperLogLog.IsDense(value);
        }

        return anyDense;
    }

    private static void Store(Entry entry, Span<byte> value)
    {
        HyperLogLog.MarkCountStale(value);
        entry.SetString(value, entry.ExpiresAt, AddEvent);
    }
}
