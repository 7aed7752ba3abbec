using System.Text;

namespace RespLru.Cli.Simulate.Reading;

/// <summary>Recognises what redis-cli prints around a capture, or in place of one.</summary>
internal static class RedisCliText
{
    public const string MessageKind = "redis-cli message";

    private const int MaxQuotedLength = 60;

    private static readonly byte[][] MessageStarts =
    [
        .. new[]
        {
            "Warning: ", "Error: ", "(error) ", "ERROR,\"", "error:\"", "AUTH failed", "Could not connect to ",
            "I/O error", "NOAUTH ", "WRONGPASS ", "NOPERM ", "DENIED ", "ERR ", "LOADING Redis ", "BUSY Redis ",
        }.Select(Encoding.ASCII.GetBytes),
    ];

    /// <summary>True for the reply to MONITOR itself, as each output mode spells it.</summary>
    public static bool IsGreeting(ReadOnlySpan<byte> line) =>
        WithoutLogPrefix(line).Trim("+\""u8).SequenceEqual("OK"u8);

    /// <summary>True for a warning or an error.</summary>
    public static bool IsMessage(ReadOnlySpan<byte> line)
    {
        if (!line.ContainsAny((byte)' ', (byte)'"'))
        {
            return false;
        }

        line = WithoutLogPrefix(line).TrimStart((byte)'-');
        foreach (byte[] start in MessageStarts)
        {
            if (line.StartsWith(start))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>The start of some text from the trace, in quotes, for a message.</summary>
    public static string Quote(ReadOnlySpan<byte> text) => text.Length > MaxQuotedLength
        ? $"'{Encoding.UTF8.GetString(text[..MaxQuotedLength])}...'"
        : $"'{Encoding.UTF8.GetString(text)}'";

    /// <summary>Drops a prefix such as <c>redis-1  | </c>, which Docker Compose puts before each line.</summary>
    private static ReadOnlySpan<byte> WithoutLogPrefix(ReadOnlySpan<byte> line) =>
        line.IndexOf(" | "u8) is >= 0 and int end ? line[(end + 3)..] : line;
}
