using RespLru.Commands.Keys;
using RespLru.Engine;
using RespLru.Protocol;
using RespLru.Storage;
using RespLru.Text;
using RespLru.Values;
using static RespLru.Engine.CommandTraits;
using static RespLru.Engine.KeySpec;

namespace RespLru.Commands.Strings;

/// <summary>
/// INCREX: a counter with bounds and an expiry. It answers with the value, and with how far that moved.
/// </summary>
internal static class BoundedCounterCommand
{
    private const string CrossedBoundsText = "ERR LBOUND can't be greater than UBOUND";
    private const string HugeStepText = "ERR applied increment would overflow";

    public static CommandFamily Family => new("string", AclCategories.String,
    [
        new("increx", "8.8.0", -2, Write | DenyOom | Fast, OneKey(KeyUse.Modify),
            "key [BYFLOAT float | BYINT integer] [SATURATE] [LBOUND lowerbound] [UBOUND upperbound] "
                + $"[{ExpiryUnit.Syntax} | PERSIST] [ENX]",
            "Adds to a number within bounds, and changes its expiry.", Add),
    ]);

    private static void Add(CommandContext context)
    {
        var options = new BoundedCounterOptions(context);
        context.Reply.Array(2);
        if (options.FloatStep is { } step)
        {
            AddFloat(context, options, step);
        }
        else
        {
            AddInteger(context, options);
        }
    }

    private static void AddInteger(CommandContext context, in BoundedCounterOptions options)
    {
        long lower = options.LowerPosition == 0
            ? long.MinValue
            : context.Integer(options.LowerPosition, "ERR LBOUND is not an integer or out of range");
        long upper = options.UpperPosition == 0
            ? long.MaxValue
            : context.Integer(options.UpperPosition, "ERR UBOUND is not an integer or out of range");
        long? deadline = lower <= upper ? options.Deadline(context) : throw new CommandException(CrossedBoundsText);
        Entry entry = context.Database.Open(context[1], Access.Write);
        long old = 0;
        if (entry.Exists && !IntegerText.TryParse(entry.Text, out old))
        {
            throw new CommandException(Errors.NotAnIntegerText);
        }

        Int128 sum = (Int128)old + options.Step;
        long value = (long)Int128.Clamp(sum, lower, upper);
        bool changes = value == sum || options.Saturates;
        Int128 moved = changes ? (Int128)value - old : 0;
        context.Reply.Integer(changes ? value : old);
        context.Reply.Integer(moved == (long)moved ? (long)moved : throw new CommandException(HugeStepText));
        if (changes)
        {
            Store(context, ref entry, IntegerText.Format(value, stackalloc byte[IntegerText.MaxLength]),
                options.MayReplace(entry.ExpiresAt) ? deadline : null, CounterCommands.IncrBy);
        }
    }

    private static void AddFloat(CommandContext context, in BoundedCounterOptions options, ExtendedFloat step)
    {
        ExtendedFloat lower = FloatBound(context, options.LowerPosition, "LBOUND") ?? -ExtendedFloat.MaxValue;
        ExtendedFloat upper = FloatBound(context, options.UpperPosition, "UBOUND") ?? ExtendedFloat.MaxValue;
        long? deadline = lower > upper ? throw new CommandException(CrossedBoundsText) : options.Deadline(context);
        Entry entry = context.Database.Open(context[1], Access.Write);
        ExtendedFloat old = default;
        if (entry.Exists && !ExtendedFloat.TryParse(entry.Text, out old))
        {
            throw new CommandException(Errors.NotAFloatText);
        }

        ExtendedFloat sum = old.IsFinite ? old + step : throw new CommandException("ERR value cannot be Infinity");
        if ((sum < lower || sum > upper) && !options.Saturates)
        {
            WriteFloat(context.Reply, old.ToText());
            WriteFloat(context.Reply, "0"u8);
            return;
        }

        ExtendedFloat value = sum < lower ? lower : sum > upper ? upper : sum;
        ExtendedFloat moved = value + -old;
        byte[] text = moved.IsFinite
            ? value.ToText()
            : throw new CommandException("ERR applied increment would be Infinity");
        WriteFloat(context.Reply, text);
        WriteFloat(context.Reply, moved.ToText());
        Store(context, ref entry, text, options.MayReplace(entry.ExpiresAt) ? deadline : null,
            CounterCommands.IncrByFloat);
    }

    private static ExtendedFloat? FloatBound(CommandContext context, int position, string name) =>
        position == 0 ? null
        : ExtendedFloat.TryParse(context[position], out ExtendedFloat bound) ? bound
        : throw new CommandException($"ERR {name} is not a valid float");

    private static void WriteFloat(ReplyWriter reply, ReadOnlySpan<byte> text)
    {
        if (reply.IsResp3)
        {
            reply.Line((byte)',', text);
        }
        else
        {
            reply.Bulk(text);
        }
    }

    // With a null deadline, the key keeps its own.
    private static void Store(
        CommandContext context, ref Entry entry, scoped ReadOnlySpan<byte> text, long? deadline, KeyEvent keyEvent)
    {
        if (deadline is { } given && context.HasPassed(given))
        {
            ExpiryCommands.Delete(context, ref entry);
            return;
        }

        long before = entry.ExpiresAt;
        entry.SetString(text, deadline ?? before, keyEvent);
        EffectBatch? effect = context.Effect("SET"u8)?.Add(context[1]).Add(text);
        if (deadline is null)
        {
            effect?.Add("KEEPTTL"u8);
        }
        else if (deadline != Value.Never)
        {
            effect?.Add("PXAT"u8).Add(deadline.Value);
            entry.Announce(KeyEvent.Expire);
        }
        else if (before != Value.Never)
        {
            entry.Announce(KeyEvent.Persist);
        }
    }
}
