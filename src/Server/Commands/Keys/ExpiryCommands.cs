using RespLru.Engine;
using RespLru.Storage;
using RespLru.Values;
using static RespLru.Engine.CommandTraits;
using static RespLru.Engine.KeySpec;

namespace RespLru.Commands.Keys;

/// <summary>Setting and reading when keys expire.</summary>
internal static class ExpiryCommands
{
    public static CommandFamily Family => new("generic", AclCategories.Keyspace,
    [
        Setter("expire", "1.0.0", "seconds", ExpiryUnit.Seconds, "Makes a key expire after some seconds."),
        Setter("pexpire", "2.6.0", "milliseconds", ExpiryUnit.Milliseconds,
            "Makes a key expire after some milliseconds."),
        Setter("expireat", "1.2.0", "unix-time-seconds", ExpiryUnit.UnixSeconds,
            "Makes a key expire at a Unix time in seconds."),
        Setter("pexpireat", "2.6.0", "unix-time-milliseconds", ExpiryUnit.UnixMilliseconds,
            "Makes a key expire at a Unix time in milliseconds."),
        Getter("ttl", "1.0.0", ExpiryUnit.Seconds, "Gives the seconds that a key has left."),
        Getter("pttl", "2.6.0", ExpiryUnit.Milliseconds, "Gives the milliseconds that a key has left."),
        Getter("expiretime", "7.0.0", ExpiryUnit.UnixSeconds, "Gives the Unix time in seconds at which a key expires."),
        Getter("pexpiretime", "7.0.0", ExpiryUnit.UnixMilliseconds,
            "Gives the Unix time in milliseconds at which a key expires."),
        new("persist", "2.2.0", 2, Write | Fast, OneKey(KeyUse.Update), "key", "Removes a key's expiry.", Persist),
    ]);

    /// <summary>Gives an existing key a deadline, or deletes it if that has come.</summary>
    public static void Apply(CommandContext context, ref Entry entry, long deadline)
    {
        if (context.HasPassed(deadline))
        {
            Delete(context, ref entry);
        }
        else
        {
            entry.SetExpiry(deadline, KeyEvent.Expire);
            context.Effect("PEXPIREAT"u8)?.Add(entry.Key).Add(deadline);
        }
    }

    /// <summary>Deletes a key, if it exists, for a command whose effect is then a plain DEL.</summary>
    public static void Delete(CommandContext context, ref Entry entry)
    {
        if (entry.Delete(KeyEvent.Del))
        {
            context.Effect("DEL"u8)?.Add(entry.Key);
        }
    }

    private static Command Setter(string name, string since, string argument, ExpiryUnit unit, string summary) =>
        new(name, since, -3, Write | Fast, OneKey(KeyUse.Update), $"key {argument} [NX | XX | GT | LT]", summary,
            context => Expire(context, unit))
        { LaterOptions = [LaterOption.WordsPast("7.0.0", 3)] };

    private static Command Getter(string name, string since, ExpiryUnit unit, string summary) =>
        new(name, since, 2, ReadOnly | Fast, OneKey(KeyUse.Read), "key", summary, context => Tell(context, unit));

    private static void Expire(CommandContext context, ExpiryUnit unit)
    {
        ExpiryCondition condition = ParseCondition(context);
        long deadline = unit.Deadline(context, 2, mustBePositive: false);
        Entry entry = context.Database.Open(context[1], Access.Write);
        bool applies = entry.Exists && condition.Allows(entry.ExpiresAt, deadline);
        if (applies)
        {
            Apply(context, ref entry, deadline);
        }

        context.Reply.Integer(applies);
    }

    private static ExpiryCondition ParseCondition(CommandContext context)
    {
        ExpiryCondition condition = ExpiryCondition.Always;
        for (int i = 3; i < context.Count; i++)
        {
            condition |= ExpiryConditions.OfOption(context, i) ?? throw new CommandException(
                "ERR Unsupported option " + Errors.Quote(context[i], int.MaxValue).TrimEnd('\r', '\n'));
        }

        if ((condition & ExpiryCondition.IfNone) != 0 && condition != ExpiryCondition.IfNone)
        {
            throw new CommandException("ERR NX and XX, GT or LT options at the same time are not compatible");
        }

        return (condition & ExpiryCondition.IfLater) != 0 && (condition & ExpiryCondition.IfSooner) != 0
            ? throw new CommandException("ERR GT and LT options at the same time are not compatible")
            : condition;
    }

    private static void Tell(CommandContext context, ExpiryUnit unit)
    {
        Entry entry = context.Database.Open(context[1], Access.Inspect);
        context.Reply.Integer(
            !entry.Exists ? -2 : entry.ExpiresAt == Value.Never ? -1 : unit.Express(entry.ExpiresAt, context.Now));
    }

    private static void Persist(CommandContext context)
    {
        Entry entry = context.Database.Open(context[1], Access.Write);
        bool expires = entry.ExpiresAt != Value.Never;
        if (expires)
        {
            entry.SetExpiry(Value.Never, KeyEvent.Persist);
        }

        context.Reply.Integer(expires);
    }
}
