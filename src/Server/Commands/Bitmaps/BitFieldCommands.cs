using RespLru.Engine;
using RespLru.Protocol;
using RespLru.Storage;
using RespLru.Text;
using RespLru.Values;
using static RespLru.Engine.CommandTraits;
using static RespLru.Engine.KeySpec;

namespace RespLru.Commands.Bitmaps;

/// <summary>Strings as arrays of integers of any width.</summary>
internal static class BitFieldCommands
{
    private enum Verb
    {
        Get,
        Set,
        Increment,
    }

    private enum Overflow
    {
        Wrap,
        Saturate,
        Fail,
    }

    public static CommandFamily Family => new("bitmap", AclCategories.Bitmap,
    [
        new("bitfield", "3.2.0", -2, Write | DenyOom, OneKey(KeyUse.Modify).Varying(UseOfKey),
            "key [GET encoding offset | SET encoding offset value | INCRBY encoding offset increment"
            + " | OVERFLOW <WRAP | SAT | FAIL> ...]", "Gets, sets and adds to integers at bit offsets in a string.",
            Run),
        new("bitfield_ro", "6.0.0", -2, ReadOnly | Fast, OneKey(KeyUse.Read), "key [GET encoding offset ...]",
            "Gets integers at bit offsets in a string.", Run),
    ]);

    private static KeyUse UseOfKey(Request request) =>
        request.Mentions(2, "set"u8) || request.Mentions(2, "incrby"u8) ? KeyUse.Modify : KeyUse.Read;

    private static void Run(CommandContext context)
    {
        List<Step> steps = ParseSteps(context, out int lengthWritten);
        if (lengthWritten > 0)
        {
            Edit(context, steps, lengthWritten);
            return;
        }

        ReadOnlySpan<byte> text = context.Database.Open(context[1], Access.Read).Text;
        context.Reply.Array(steps.Count);
        foreach (Step step in steps)
        {
            context.Reply.Integer(step.Field.Read(text));
        }
    }

    private static void Edit(CommandContext context, List<Step> steps, int length)
    {
        if (context.Command.Has(ReadOnly))
        {
            throw new CommandException("ERR BITFIELD_RO only supports the GET subcommand");
        }

        Entry entry = context.Database.Open(context[1], Access.Write);
        bool grows = entry.Text.Length < length;
        Span<byte> text = entry.EditString(length);
        ReplyWriter reply = context.Reply;
        bool changed = false;
        reply.Array(steps.Count);
        foreach (Step step in steps)
        {
            long old = step.Field.Read(text);
            if (step.Verb == Verb.Get)
            {
                reply.Integer(old);
            }
            else if (step.Result(old) is long result)
            {
                step.Field.Write(text, result);
                changed |= grows || result != old;
                reply.Integer(step.Verb == Verb.Set ? old : result);
            }
            else
            {
                reply.Null();
            }
        }

        // The string grows even when every write fails. Redis has no notification for that.
        if (changed || grows)
        {
            entry.Announce(changed ? BitmapCommands.SetBitEvent : KeyEvent.Unannounced);
        }
    }

    private static List<Step> ParseSteps(CommandContext context, out int lengthWritten)
    {
        var steps = new List<Step>();
        Overflow overflow = Overflow.Wrap;
        lengthWritten = 0;
        for (int i = 2; i < context.Count;)
        {
            int remaining = context.Count - i - 1;
            if (remaining >= 1 && context.Is(i, "overflow"u8))
            {
                overflow = ParseOverflow(context, i + 1);
                i += 2;
                continue;
            }

            Verb verb = remaining >= 2 && context.Is(i, "get"u8) ? Verb.Get
                : remaining >= 3 && context.Is(i, "set"u8) ? Verb.Set
                : remaining >= 3 && context.Is(i, "incrby"u8) ? Verb.Increment
                : throw Errors.Syntax();
            BitField field = ParseField(context, context[i + 1], context[i + 2]);
            i += 3;
            steps.Add(new(verb, field, verb == Verb.Get ? 0 : context.Integer(i++), overflow));
            if (verb != Verb.Get)
            {
                // As in Redis, only the field's start must lie within proto-max-bulk-len.
                context.StringLength(field.Offset >> 3);
                lengthWritten = Math.Max(lengthWritten, (int)field.EndByte);
            }
        }

        return steps;
    }

    private static Overflow ParseOverflow(CommandContext context, int index) =>
        context.Is(index, "wrap"u8) ? Overflow.Wrap
        : context.Is(index, "sat"u8) ? Overflow.Saturate
        : context.Is(index, "fail"u8) ? Overflow.Fail
        : throw new CommandException("ERR Invalid OVERFLOW type specified");

    private static BitField ParseField(CommandContext context, ReadOnlySpan<byte> type, ReadOnlySpan<byte> offset)
    {
        bool signed = type.StartsWith((byte)'i');
        if (!(signed || type.StartsWith((byte)'u'))
            || !IntegerText.TryParse(type[1..], out long width) || width < 1 || width > (signed ? 64 : 63))
        {
            throw new CommandException(
                "ERR Invalid bitfield type. Use something like i16 u8. Note that u64 is not supported but i64 is.");
        }

        long bit = offset.StartsWith((byte)'#')
            ? BitmapCommands.ParseOffset(context, offset[1..], (int)width)
            : BitmapCommands.ParseOffset(context, offset);
        return new(bit, (int)width, signed);
    }

    private readonly record struct Step(Verb Verb, BitField Field, long Operand, Overflow Overflow)
    {
        /// <summary>What a write leaves in the field, or null if it fails.</summary>
        public long? Result(long old)
        {
            // A negative number set into an unsigned field counts as a huge one.
            Int128 exact = Verb == Verb.Increment ? (Int128)old + Operand : Field.Signed ? Operand : (ulong)Operand;
            long clamped = (long)Int128.Clamp(exact, Field.Min, Field.Max);
            return clamped == exact || Overflow == Overflow.Saturate ? clamped
                : Overflow == Overflow.Wrap ? Field.Wrap((long)exact)
                : null;
        }
    }
}
