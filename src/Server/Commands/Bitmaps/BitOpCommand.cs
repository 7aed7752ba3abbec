using System.Buffers;
using RespLru.Commands.Strings;
using RespLru.Engine;
using RespLru.Storage;
using RespLru.Values;
using static RespLru.Engine.CommandTraits;

namespace RespLru.Commands.Bitmaps;

/// <summary>BITOP: combines whole strings bit by bit. Shorter ones count as padded with zeros.</summary>
internal static class BitOpCommand
{
    private const int FirstSource = 3;

    // A larger buffer is left to the collector, so that one huge BITOP does not pin its memory in the pool.
    private const int MaxPooledBytes = 4 << 20;

    /// <summary>ONE works through this much of every source at a time, so that its scratch stays small.</summary>
    private const int OneStepBytes = 64 << 10;

    public static CommandFamily Family => new("bitmap", AclCategories.Bitmap,
    [
        new("bitop", "2.6.0", -4, Write | DenyOom, new KeySpec(2, -1, 1, KeyUse.Overwrite, KeyUse.Read),
            "<AND | OR | XOR | NOT | DIFF | DIFF1 | ANDOR | ONE> destkey key [key ...]",
            "Combines strings bit by bit, and stores the result.", Combine)
        { LaterOptions = [LaterOption.Keywords("8.2.0", "DIFF", "DIFF1", "ANDOR", "ONE")] },
    ]);

    private static void Combine(CommandContext context)
    {
        BitOperation operation = ParseOperation(context);
        int length = 0;
        for (int i = FirstSource; i < context.Count; i++)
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
        if (operation == BitOperation.One)
        {
            KeepSingleBits(context, result);
        }
        else
        {
            for (int i = context.Count - 1; i >= FirstSource; i--)
            {
                bool gathersOthers = i > FirstSource && SetsFirstAgainstOthers(operation);
                Bitmap.Combine(gathersOthers ? BitOperation.Or : operation, result, Source(context, i));
            }
        }

        context.Database.Open(context[2], Access.Write)
            .Overwrite(Contents.OfString(result), Value.Never, StringCommands.SetEvent);
    }

    private static void KeepSingleBits(CommandContext context, Span<byte> result)
    {
        using IMemoryOwner<byte> scratch = MemoryPool<byte>.Shared.Rent(OneStepBytes);
        for (int start = 0, length; start < result.Length; start += length)
        {
            length = Math.Min(OneStepBytes, result.Length - start);
            Span<byte> seen = scratch.Memory.Span[..length];
            seen.Clear();
            for (int i = FirstSource; i < context.Count; i++)
            {
                ReadOnlySpan<byte> source = Source(context, i);
                source = source[Math.Min(start, source.Length)..Math.Min(start + length, source.Length)];
                Bitmap.CombineOnce(result[start..], seen, source);
            }
        }
    }

    private static ReadOnlySpan<byte> Source(CommandContext context, int index) =>
        context.Database.Open(context[index], Access.Peek).Text;

    private static bool SetsFirstAgainstOthers(BitOperation operation) =>
        operation is BitOperation.Diff or BitOperation.Diff1 or BitOperation.AndOr;

    private static BitOperation ParseOperation(CommandContext context)
    {
        BitOperation operation = context.Is(1, "and"u8) ? BitOperation.And
            : context.Is(1, "or"u8) ? BitOperation.Or
            : context.Is(1, "xor"u8) ? BitOperation.Xor
            : context.Is(1, "not"u8) ? BitOperation.Not
            : context.Is(1, "diff"u8) ? BitOperation.Diff
            : context.Is(1, "diff1"u8) ? BitOperation.Diff1
            : context.Is(1, "andor"u8) ? BitOperation.AndOr
            : context.Is(1, "one"u8) ? BitOperation.One
            : throw Errors.Syntax();
        bool hasOneSource = context.Count == FirstSource + 1;
        if (operation == BitOperation.Not && !hasOneSource)
        {
            throw new CommandException("ERR BITOP NOT must be called with a single source key.");
        }

        return hasOneSource && SetsFirstAgainstOthers(operation)
            ? throw new CommandException(
                $"ERR BITOP {context.Text(1).ToUpperInvariant()} must be called with at least two source keys.")
            : operation;
    }
}
