using RespLru.Commands.Keys;
using RespLru.Engine;
using RespLru.Storage;
using RespLru.Values;
using static RespLru.Engine.CommandTraits;
using static RespLru.Engine.KeySpec;

namespace RespLru.Commands.Hashes;

/// <summary>Expiry of single fields. Each command answers with one number for each field named.</summary>
internal static class FieldExpiryCommands
{
    private const int NoField = -2;
    private const int NoExpiry = -1;
    private const int ConditionNotMet = 0;
    private const int Updated = 1;
    private const int Deleted = 2;

    // Redis's limit, in Unix milliseconds: the year 4199.
    private const long MaxDeadline = (1L << 46) - 1;

    private const string FieldsSyntax = "FIELDS numfields field [field ...]";
    private const string BadFieldCountText = "ERR Number of fields must be a positive integer";

    private static readonly KeyEvent ExpireEvent = new("hexpire", KeyEventClass.Hash);
    private static readonly KeyEvent PersistEvent = new("hpersist", KeyEventClass.Hash);

    public static CommandFamily Family => new("hash", AclCategories.Hash,
    [
        Setter("hexpire", "7.4.0", "seconds", "Makes fields expire after some seconds.", ExpiryUnit.Seconds),
        Setter("hpexpire", "7.4.0", "milliseconds", "Makes fields expire after some milliseconds.",
            ExpiryUnit.Milliseconds),
        Setter("hexpireat", "7.4.0", "unix-time-seconds", "Makes fields expire at a Unix time.",
            ExpiryUnit.UnixSeconds),
        Setter("hpexpireat", "7.4.0", "unix-time-milliseconds", "Makes fields expire at a Unix time in milliseconds.",
            ExpiryUnit.UnixMilliseconds),
        Getter("httl", "7.4.0", "Gives the seconds until fields expire.", ExpiryUnit.Seconds),
        Getter("hpttl", "7.4.0", "Gives the milliseconds until fields expire.", ExpiryUnit.Milliseconds),
        Getter("hexpiretime", "7.4.0", "Gives the Unix time at which fields expire.", ExpiryUnit.UnixSeconds),
        Getter("hpexpiretime", "7.4.0", "Gives the Unix time in milliseconds at which fields expire.",
            ExpiryUnit.UnixMilliseconds),
        new("hpersist", "7.4.0", -5, Write | Fast, OneKey(KeyUse.Update), $"key {FieldsSyntax}",
            "Removes the expiry of fields.", Persist),
    ]);

    /// <summary>Names the effect of giving a deadline to the fields at these positions of the request.</summary>
    public static void NameEffect(CommandContext context, List<int> fields, long deadline)
    {
        EffectBatch? effect = context.HasPassed(deadline)
            ? context.Effect("HDEL"u8)?.Add(context[1])
            : context.Effect("HPEXPIREAT"u8)?.Add(context[1]).Add(deadline).Add("FIELDS"u8).Add(fields.Count);
        foreach (int position in fields)
        {
            effect?.Add(context[position]);
        }
    }

    private static Command Setter(string name, string since, string time, string summary, ExpiryUnit unit) => new(
        name, since, -6, Write | DenyOom | Fast, OneKey(KeyUse.Update),
            $"key {time} [NX | XX | GT | LT] {FieldsSyntax}", summary,
        context => Expire(context, unit));

    private static Command Getter(string name, string since, string summary, ExpiryUnit unit) =>
        new(name, since, -5, ReadOnly | Fast, OneKey(KeyUse.Read), $"key {FieldsSyntax}", summary, context =>
            Report(context, unit));

    private static void Expire(CommandContext context, ExpiryUnit unit)
    {
        HashValue? hash = context.Database.Write<HashValue>(context[1]);
        long deadline = ParseDeadline(context, unit);
        ExpiryCondition condition = ExpiryConditions.OfOption(context, 3) ?? ExpiryCondition.Always;
        int clause = condition == ExpiryCondition.Always ? 3 : 4;
        int first = StartReply(context, clause, "ERR Parameter `numFields` should be greater than 0");
        bool isPast = context.HasPassed(deadline);
        List<int>? changed = null;
        for (int i = first; i < context.Count; i++)
        {
            int position = hash?.Find(context[i]) ?? -1;
            if (position < 0 || !condition.Allows(hash!.EntryAt(position).Deadline, deadline))
            {
                context.Reply.Integer(position < 0 ? NoField : ConditionNotMet);
                continue;
            }

            if (isPast)
            {
                hash.RemoveAt(position);
            }
            else
            {
                hash.SetDeadlineAt(position, deadline);
            }

            (changed ??= []).Add(i);
            context.Reply.Integer(isPast ? Deleted : Updated);
        }

        if (changed is not null)
        {
            context.Database.Changed(context[1], hash!, isPast ? HashCommands.DeleteEvent : ExpireEvent);
            NameEffect(context, changed, deadline);
        }
    }

    private static void Persist(CommandContext context)
    {
        HashValue? hash = context.Database.Write<HashValue>(context[1]);
        bool changed = false;
        for (int i = StartReply(context, 2, BadFieldCountText); i < context.Count; i++)
        {
            int position = hash?.Find(context[i]) ?? -1;
            if (position < 0 || hash!.EntryAt(position).Deadline == Value.Never)
            {
                context.Reply.Integer(position < 0 ? NoField : NoExpiry);
                continue;
            }

            hash.SetDeadlineAt(position, Value.Never);
            changed = true;
            context.Reply.Integer(Updated);
        }

        if (changed)
        {
            context.Database.Changed(context[1], hash!, PersistEvent);
        }
    }

    private static void Report(CommandContext context, ExpiryUnit unit)
    {
        HashValue? hash = context.Database.Read<HashValue>(context[1]);

        // Unlike a key's, a field's time is rounded up to seconds.
        ExpiryUnit exact = unit with { InSeconds = false };
        int scale = unit.InSeconds ? 1000 : 1;
        for (int i = StartReply(context, 2, BadFieldCountText); i < context.Count; i++)
        {
            int position = hash?.Find(context[i]) ?? -1;
            long deadline = position < 0 ? Value.Never : hash!.EntryAt(position).Deadline;
            context.Reply.Integer(
                position < 0 ? NoField
                : deadline == Value.Never ? NoExpiry
                : (exact.Express(deadline, context.Now) + scale - 1) / scale);
        }
    }

    private static long ParseDeadline(CommandContext context, ExpiryUnit unit)
    {
        if (context.Integer(2) < 0)
        {
            throw new CommandException("ERR invalid expire time, must be >= 0");
        }

        long deadline = unit.Deadline(context, 2, mustBePositive: false);
        return deadline <= MaxDeadline ? deadline : throw Errors.InvalidExpireTime(context.Command);
    }

    // Checks the FIELDS clause, opens an array with a place for each field, and returns the first field's index.
    private static int StartReply(CommandContext context, int clause, string badCountText)
    {
        if (!context.Is(clause, "fields"u8))
        {
            throw new CommandException("ERR Mandatory argument FIELDS is missing or not at the right position");
        }

        long count = context.Integer(clause + 1, 1, long.MaxValue, badCountText);
        int first = clause + 2;
        if (count != context.Count - first)
        {
            throw new CommandException("ERR The `numfields` parameter must match the number of arguments");
        }

        context.Reply.Array(count);
        return first;
    }
}
