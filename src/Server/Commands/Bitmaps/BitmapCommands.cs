using RespLru.Commands.Strings;
using RespLru.Engine;
using RespLru.Storage;
using RespLru.Text;
using RespLru.Values;
using static RespLru.Engine.CommandTraits;
using static RespLru.Engine.KeySpec;

namespace RespLru.Commands.Bitmaps;

/// <summary>Strings as arrays of bits.</summary>
internal static class BitmapCommands
{
    public static readonly KeyEvent SetBitEvent = new("setbit", KeyEventClass.String);

    public static CommandFamily Family => new("bitmap", AclCategories.Bitmap,
    [
        new("setbit", "2.2.0", 4, Write | DenyOom, OneKey(KeyUse.Modify), "key offset value",
            "Sets or clears a bit, and gives its old value.", SetBit),
        new("getbit", "2.2.0", 3, ReadOnly | Fast, OneKey(KeyUse.Read), "key offset", "Gets a bit.", GetBit),
        new("bitcount", "2.6.0", -2, ReadOnly, OneKey(KeyUse.Read), "key [start end [BYTE | BIT]]",
            "Counts the set bits.", Count)
        { LaterOptions = [LaterOption.Keywords("7.0.0", "BYTE", "BIT")] },
        new("bitpos", "2.8.7", -3, ReadOnly, OneKey(KeyUse.Read), "key bit [start [end [BYTE | BIT]]]",
            "Finds the first set or clear bit.", Find)
        { LaterOptions = [LaterOption.Keywords("7.0.0", "BYTE", "BIT")] },
    ]);

    /// <summary>The bit that an offset in units of <paramref name="unitBits"/> names.</summary>
    public static long ParseOffset(CommandContext context, ReadOnlySpan<byte> text, int unitBits = 1) =>
        IntegerText.TryParse(text, out long offset)
        && offset is >= 0 and <= long.MaxValue / 64
        && (offset * unitBits) >> 3 < context.Settings.ProtoMaxBulkLength
            ? offset * unitBits
            : throw new CommandException("ERR bit offset is not an integer or out of range");

    private static void SetBit(CommandContext context)
    {
        long bit = ParseOffset(context, context[2]);
        bool value = context.Integer(3, 0, 1, "ERR bit is not an integer or out of range") == 1;
        int length = context.StringLength((bit >> 3) + 1);
        Entry entry = context.Database.Open(context[1], Access.Write);
        ReadOnlySpan<byte> text = entry.Text;
        bool old = Bitmap.Get(text, bit);
        if (old != value || text.Length < length)
        {
            Bitmap.Set(entry.EditString(length), bit, value);
            entry.Announce(SetBitEvent);
        }

        context.Reply.Integer(old);
    }

    private static void GetBit(CommandContext context)
    {
        long bit = ParseOffset(context, context[2]);
        context.Reply.Integer(Bitmap.Get(context.Database.Open(context[1], Access.Read).Text, bit));
    }

    private static void Count(CommandContext context)
    {
        StringRange range = context.Count switch
        {
            2 => StringRange.Whole,
            4 or 5 => new(context.Integer(2), context.Integer(3)),
            _ => throw Errors.Syntax(),
        };

        bool inBits = CountsBits(context, 4);
        ReadOnlySpan<byte> text = context.Database.Open(context[1], Access.Read).Text;
        (long first, long last) = BitsWithin(range, inBits, text.Length);
        context.Reply.Integer(range.IsBackwards || first > last ? 0 : Bitmap.Count(text, first, last));
    }

    private static void Find(CommandContext context)
    {
        bool value = context.Integer(2) switch
        {
            0 => false,
            1 => true,
            _ => throw new CommandException("ERR The bit argument must be 1 or 0."),
        };

        long start = context.Count switch
        {
            3 => 0,
            <= 6 => context.Integer(3),
            _ => throw Errors.Syntax(),
        };

        // Redis checks the unit before the end.
        bool inBits = CountsBits(context, 5);
        bool hasEnd = context.Count > 4;
        var range = new StringRange(start, hasEnd ? context.Integer(4) : -1);
        Entry entry = context.Database.Open(context[1], Access.Read);
        (long first, long last) = BitsWithin(range, inBits, entry.Text.Length);
        if (first > last)
        {
            context.Reply.Integer(entry.Exists || value ? -1 : 0);
            return;
        }

        // Without an end, the string counts as followed by clear bits.
        long found = Bitmap.IndexOf(entry.Text, value, first, last);
        context.Reply.Integer(found < 0 && !value && !hasEnd ? last + 1 : found);
    }

    private static bool CountsBits(CommandContext context, int index) =>
        index < context.Count && !context.Is(index, "byte"u8)
        && (context.Is(index, "bit"u8) ? true : throw Errors.Syntax());

    private static (long First, long Last) BitsWithin(StringRange range, bool inBits, int byteLength)
    {
        (long first, long last) = range.Clip(inBits ? byteLength * 8L : byteLength);
        return inBits ? (first, last) : (first * 8, (last * 8) + 7);
    }
}
