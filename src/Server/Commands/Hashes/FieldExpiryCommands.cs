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
    public static readonly KeyEvent ExpireEvent = new("hexpire", KeyEventClass.Hash);
    public static readonly KeyEvent PersistEvent = new("hpersist", KeyEventClass.Hash);

    private const string BadCountText = "ERR Parameter `numFields` should be greater than 0";

    private const int NoField = -2;
    private const int NoExpiry = -1;
    private const int ConditionNotMet = 0;
    private const int Updated = 1;
    private const int Deleted = 2;

    // Redis's limit, in Unix milliseconds: the year 4199.
    private const long MaxDeadline = (1L << 46) - 1;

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
        new("hpersist", "7.4.0", -5, Write | Fast, OneKey(KeyUse.Update), $"key {FieldList.Syntax}",
            "Removes the expiry of fields.", Persist),
    ]);

    public static long ParseDeadline(CommandContext context, int index, ExpiryUnit unit)
    {
        if (context.Integer(index) < 0)
        {
            throw new CommandException("ERR invalid expire time, must be >= 0");
        }

        long deadline = unit.Deadline(context, index, mustBePositive: false);
        return deadline <= MaxDeadline ? deadline : throw Errors.InvalidExpireTime(context.Command);
    }

    private static Command Setter(string name, string since, string time, string summary, ExpiryUnit unit) => new(
        name, since, -6, Write | DenyOom | Fast, OneKey(KeyUse.Update),
            $"key {time} [NX | XX | GT | LT] {FieldList.Syntax}", summary,
        context => Expire(context, unit));

    private static Command Getter(string name, string since, string summary, ExpiryUnit unit) =>
        new(name, since, -5, ReadOnly | Fast, OneKey(KeyUse.Read), $"key {FieldList.Syntax}", summary, context =>
            Report(context, unit));

    private static void Expire(CommandContext context, ExpiryUnit unit)
    {
        HashValue? hash = context.Database.Write<HashValue>(context[1]);
        long deadline = ParseDeadline(context, 2, unit);
        (ExpiryCondition condition, FieldList fields) =
            context.Settings.RedisVersion.IsBefore8 && !context.Client.IsReplay
                ? ParseInOrder(context)
                : ParseInAnyOrder(context);
        var change = new FieldChange(context, deadline);
        context.Reply.Array(fields.Count);
        for (int i = fields.First; i < fields.End; i++)
        {
            int position = hash?.Find(context[i]) ?? -1;
            if (position < 0 || !condition.Allows(hash!.EntryAt(position).Deadline, deadline))
            {
                context.Reply.Integer(position < 0 ? NoField : ConditionNotMet);
                continue;
            }

            change.Apply(hash, position, i);
            context.Reply.Integer(change.Deletes ? Deleted : Updated);
        }

        change.Finish(hash);
    }

    private static void Persist(CommandContext context)
    {
        HashValue? hash = context.Database.Write<HashValue>(context[1]);
        var change = new FieldChange(context, Value.Never);
        for (int i = StartReply(context); i < context.Count; i++)
        {
            int position = hash?.Find(context[i]) ?? -1;
            context.Reply.Integer(position < 0 ? NoField : change.Apply(hash!, position, i) ? Updated : NoExpiry);
        }

        change.Finish(hash);
    }

    private static void Report(CommandContext context, ExpiryUnit unit)
    {
        HashValue? hash = context.Database.Read<HashValue>(context[1]);

        // Unlike a key's, a field's time is rounded up to seconds.
        ExpiryUnit exact = unit with { InSeconds = false };
        int scale = unit.InSeconds ? 1000 : 1;
        for (int i = StartReply(context); i < context.Count; i++)
        {
            int position = hash?.Find(context[i]) ?? -1;
            long deadline = position < 0 ? Value.Never : hash!.EntryAt(position).Deadline;
            context.Reply.Integer(
                position < 0 ? NoField
                : deadline == Value.Never ? NoExpiry
                : (exact.Express(deadline, context.Now) + scale - 1) / scale);
        }
    }

    private static (ExpiryCondition Condition, FieldList Fields) ParseInOrder(CommandContext context)
    {
        ExpiryCondition? condition = ExpiryConditions.OfOption(context, 3);
        return (condition ?? ExpiryCondition.Always, FieldList.ToEnd(context, condition is null ? 3 : 4, BadCountText));
    }

    private static (ExpiryCondition Condition, FieldList Fields) ParseInAnyOrder(CommandContext context)
    {
        ExpiryCondition condition = ExpiryCondition.Always;
        FieldList fields = default;
        for (int i = 3; i < context.Count; i++)
        {
            if (!context.Is(i, "fields"u8))
            {
                condition |= ExpiryConditions.OfOption(context, i) ?? throw FieldList.UnknownOption(context, i);
                continue;
            }

            fields = fields != default || i + 2 < context.Count
                ? fields.ThenAmongOptions(context, i, wordsEach: 1, BadCountText)
                : throw new CommandException("ERR FIELDS requires at least numfields and one field argument");
            i = fields.End - 1;
        }

        fields = fields.Required();
        return int.PopCount((int)condition) <= 1
            ? (condition, fields)
            : throw new CommandException("ERR Multiple condition flags specified");
    }

    // Opens an array with a place for each field, and returns the first field's index.
    private static int StartReply(CommandContext context)
    {
        var fields = FieldList.ToEnd(context, 2);
        context.Reply.Array(fields.Count);
        return fields.First;
    }
}
