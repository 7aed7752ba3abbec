using System.Text;
using RespLru.Protocol;

namespace RespLru.Cli.Simulate.Reading;

/// <summary>Reads lines such as <c>GET key</c> and <c>SET key "a value"</c>, as typed into redis-cli.</summary>
internal static class TypedCommands
{
    /// <summary>True when most lines are commands with arguments, and hardly any has too few or too many.</summary>
    public static bool Recognises(IReadOnlyList<byte[]> head)
    {
        List<byte[]> words = [];
        (int wellFormed, int malformed) = (0, 0);
        foreach (byte[] line in head)
        {
            words.Clear();
            bool? isWellFormed = ArgumentSplitter.TrySplit(line, words) ? CommandEvents.IsWellFormed(words) : null;
            wellFormed += isWellFormed == true && words.Count > 1 ? 1 : 0;
            malformed += isWellFormed == false ? 1 : 0;
        }

        return 2 * wellFormed >= head.Count && 20 * malformed <= wellFormed + 20 && malformed < wellFormed;
    }

    public static Trace Read(TraceText text, TraceOptions options)
    {
        var trace = new TraceBuilder();
        var events = new CommandEvents(trace, options.MeasuresValues);
        List<byte[]> words = [];
        byte[] database = [(byte)'0'];
        while (text.TryReadLine(out ReadOnlySpan<byte> line))
        {
            words.Clear();
            if (line[0] == '#')
            {
                trace.Skip("comment");
            }
            else if (ArgumentSplitter.TrySplit(line, words) && CommandEvents.IsWellFormed(words) != false)
            {
                if (words is [byte[] name, byte[] number] && Ascii.EqualsIgnoreCase(name, "select"u8))
                {
                    database = number;
                }
                else if (words.Count > 0)
                {
                    events.Add(database, words);
                }
            }
            else if (text.LastLineHadNoEnd)
            {
                trace.Skip("cut last line");
            }
            else
            {
                throw new TraceException(
                    text.LineNumber,
                    $"{RedisCliText.Quote(line)} has unbalanced quotes or the wrong number of arguments; "
                    + "if the lines are not Redis commands, give --key-column or --format keys");
            }
        }

        return trace.Finish("Redis commands");
    }
}
