using System.Buffers;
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

    // A larger buffer is left to the collector, so that one huge BITOP does not pin its memory in the pool.
    private const int MaxPooledBytes = 4 << 20;

    public static CommandFamily Family => new("bitmap", AclCategories.Bitmap,
    [
        new("setbit", "2.2.0", 4, Write | DenyOom, OneKey(KeyUse.Modify), "key offset value",
            "Sets or clears a bit, and gives its old value.", SetBit),
        new("getbit", "2.2.0", 3, ReadOnly | Fast, OneKey(KeyUse.Read), "key offset", "Gets a bit.", GetBit),
        new("bitcount", "2.6.0", -2, ReadOnly, OneKey(KeyUse.Read), "key [start end [BYTE | BIT]]",
            "Counts the set bits.", Count),
        new("bitpos", "2.8.7", -3, ReadOnly, OneKey(KeyUse.Read), "key bit [start [end [BYTE | BIT]]]",
            "Finds the first set or clear bit.", Find),
        new("bitop", "2.6.0", -4, Write | DenyOom, new KeySpec(2, -1, 1, KeyUse.Overwrite, KeyUse.Read),
            "<AND | OR | XOR | NOT> destkey key [key ...]", "Combines strings bit by bit, and stores the result.",
            Combine),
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

    private static void Combine(CommandContext context)
    {
        BitOperation operation = ParseOperation(context);
        int length = 0;
        for (int i = 3; i < context.Count; i++)
        {
            length = Math.Max(length, context.Database.Open(context[i], Access.Read).Text.Length);
        }

        if (length == 0)
        {
            context.Database.Delete(context[2]);
        }
        else if (length > MaxPooledBytes)
        {
            StoreCombined(context, operation, GC.AllocateUninitializedArray<byte>(length));
        }
        else
        {
            using IMemoryOwner<byte> buffer = MemoryPool<byte>.Shared.Rent(length);
            StoreCombined(context, operation, buffer.Memory.Span[..length]);
        }

        context.Reply.Integer(length);
    }

    // The result is built apart, because the destination may also be a source.
    private static void StoreCombined(CommandContext context, BitOperation operation, Span<byte> result)
    {
        result.Fill(operation == BitOperation.And ? byte.MaxValue : byte.MinValue);
        for (int i = 3; i < context.Count; i++)
        {
            Bitmap.Combine(operation, result, context.Database.Open(context[i], Access.Peek).Text);
        }

        context.Database.Open(context[2], Access.Write).SetString(result, Value.Never, StringCommands.SetEvent);
    }

    private static BitOperation ParseOperation(CommandContext context) =>
        context.Is(1, "and"u8) ? BitOperation.And
        : context.Is(1, "or"u8) ? BitOperation.Or
        : context.Is(1, "xor"u8) ? BitOperation.Xor
        : !context.Is(1, "not"u8) ? throw Errors.Syntax()
        : context.Count == 4 ? BitOperation.Not
        : throw new CommandException("ERR BITOP NOT must be called with a single source key.");

    private static (long First, long Last) BitsWithin(StringRange range, bool inBits, int byteLength)
    {
        (long first, long last) = range.Clip(inBits ? byteLength * 8L : byteLength);
        return inBits ? (first, last) : (first * 8, (last * 8) + 7);
    }
}
