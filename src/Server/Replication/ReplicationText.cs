using System.Text;
using RespLru.Protocol;

namespace RespLru.Replication;

/// <summary>Reads and quotes the lines that another server sends.</summary>
internal static class ReplicationText
{
    private const int MaxLineBytes = 4096;
    private const int MaxQuotedLength = 200;

    /// <summary>
    /// The next line, or null until it is whole. Empty lines are only signs of life, and are skipped.
    /// </summary>
    /// <exception cref="LinkException">It is too long to be an answer.</exception>
    public static string? TakeLine(OutputBuffer input)
    {
        while (input.Pending.IndexOf((byte)'\n') is >= 0 and int end)
        {
            string line = Encoding.Latin1.GetString(input.Pending[..end]).TrimEnd('\r');
            input.Consume(end + 1);
            if (line.Length > 0)
            {
                return line;
            }
        }

        return input.Length <= MaxLineBytes ? null : throw new LinkException("it does not speak Redis's protocol");
    }

    /// <summary>The start of a text from outside, with nothing in it that could disturb a log.</summary>
    public static string Printable(string text) =>
        string.Concat(text.Take(MaxQuotedLength).Select(letter => letter is >= ' ' and <= '~' ? letter : '?'));
}
