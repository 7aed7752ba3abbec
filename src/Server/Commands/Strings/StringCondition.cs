using System.Globalization;
using System.IO.Hashing;
using System.Text;
using RespLru.Engine;
using RespLru.Storage;

namespace RespLru.Commands.Strings;

/// <summary>IFEQ, IFNE, IFDEQ and IFDNE: a test of a string, or of its digest, against an argument.</summary>
internal readonly record struct StringCondition(bool WantsEqual, bool ByDigest)
{
    public const string Syntax = "IFEQ ifeq-value | IFNE ifne-value | IFDEQ ifdeq-digest | IFDNE ifdne-digest";

    public const int DigestLength = 16;

    /// <summary>The condition that an option names, if it names one.</summary>
    public static StringCondition? OfOption(CommandContext context, int index) =>
        context.Is(index, "ifeq"u8) ? new(WantsEqual: true, ByDigest: false)
        : context.Is(index, "ifne"u8) ? new(WantsEqual: false, ByDigest: false)
        : context.Is(index, "ifdeq"u8) ? new(WantsEqual: true, ByDigest: true)
        : context.Is(index, "ifdne"u8) ? new(WantsEqual: false, ByDigest: true)
        : null;

    /// <summary>Writes the 64-bit XXH3 hash of a string in hexadecimal, and returns the buffer.</summary>
    public static Span<byte> WriteDigest(ReadOnlySpan<byte> text, Span<byte> buffer)
    {
        XxHash3.HashToUInt64(text).TryFormat(buffer, out _, "x16", CultureInfo.InvariantCulture);
        return buffer;
    }

    /// <summary>A missing key is equal to nothing.</summary>
    public bool Holds(in Entry entry, ReadOnlySpan<byte> operand) =>
        WantsEqual == (entry.Exists && Matches(entry.Text, operand));

    private bool Matches(ReadOnlySpan<byte> text, ReadOnlySpan<byte> operand) =>
        !ByDigest ? text.SequenceEqual(operand)
        : operand.Length == DigestLength
            ? Ascii.EqualsIgnoreCase(WriteDigest(text, stackalloc byte[DigestLength]), operand)
            : throw new CommandException("ERR must be exactly 16 hexadecimal characters");
}
