using RespLru.Storage;
using RespLru.Values;
using static RespLru.Commands.CommandTraits;
using static RespLru.Commands.KeySpec;

namespace RespLru.Commands.Keys;

/// <summary>Setting and reading when keys expire.</summary>
internal static class ExpiryCommands
{
    public static CommandFamily Family => new("generic",
    [
        Setter("expire", "seconds", ExpiryUnit.Seconds, "Makes a key expire after some seconds."),
        Setter("pexpire", "milliseconds", ExpiryUnit.Milliseconds, "Makes a key expire after some milliseconds."),
        Setter("expireat", "unix-time-seconds", ExpiryUnit.UnixSeconds,
            "Makes a key expire at a Unix time in seconds."),
        Setter("pexpireat", "unix-time-milliseconds", ExpiryUnit.UnixMilliseconds,
            "Makes a key expire at a Unix time in milliseconds."),
        Getter("ttl", ExpiryUnit.Seconds, "Gives the seconds that a key has left."),
        Getter("pttl", ExpiryUnit.Milliseconds, "Gives the milliseconds that a key has left."),
        Getter("expiretime", ExpiryUnit.UnixSeconds, "Gives the Unix time in seconds at which a key expires."),
        Getter("pexpiretime", ExpiryUnit.UnixMilliseconds,
            "Gives the Unix time in milliseconds at which a key expires."),
        new("persist", 2, Write | Fast, OneKey, "key", "Removes a key's expiry.", Persist),
    ]);

    /// <summary>Gives an existing key a deadline, or deletes it if that has come.</summary>
    public static void Apply(CommandContext context, ref Entry entry, long deadline)
    {
        if (deadline <= context.Now)
        {
            entry.Delete(KeyEvent.Del);
        }
        else
        {
            entry.SetExpiry(deadline, KeyEvent.Expire);
        }
    }

    private static Command Setter(string name, string argument, ExpiryUnit unit, string summary) =>
        new(name, -3, Write | Fast, OneKey, $"key {argument} [NX | XX | GT | LT]", summary,
            context => Expire(context, unit));

    private static Command Getter(string name, ExpiryUnit unit, string summary) =>
        new(name, 2, ReadOnly | Fast, OneKey, "key", summary, context => Tell(context, unit));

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
