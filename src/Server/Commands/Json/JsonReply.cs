using RespLru.Engine;
using RespLru.Protocol;
using RespLru.Text;
using RespLru.Values.Json;
using RespLru.Values.Json.Paths;

namespace RespLru.Commands.Json;

/// <summary>Writes JSON text straight into a reply, as bulk strings whose lengths are put in afterwards.</summary>
/// <remarks>A short path or indent can ask for text far larger than its document, so the reply is limited.</remarks>
internal sealed class JsonReply : IJsonOutput
{
    private const int UncheckedBytes = 1 << 20;

    private readonly CommandContext _context;
    private readonly OutputBuffer _output;
    private readonly int _replyStart;
    private int _bulkStart;

    public JsonReply(CommandContext context)
    {
        (_context, _output, _replyStart) = (context, context.Reply.Output, context.Reply.Mark);
        Text = new JsonTextWriter(this);
    }

    /// <summary>To use between <see cref="BeginBulk"/> and <see cref="EndBulk"/>.</summary>
    public JsonTextWriter Text { get; }

    public void BeginBulk() => _bulkStart = _output.Length;

    public void EndBulk()
    {
        Span<byte> header = stackalloc byte[IntegerText.MaxLength + 3];
        header[0] = (byte)'$';
        int length = 1 + IntegerText.Format(_output.Length - _bulkStart, header[1..]).Length;
        "\r\n"u8.CopyTo(header[length..]);
        _output.Insert(_bulkStart, header[..(length + 2)]);
        _output.Write("\r\n"u8);
    }

    /// <summary>Writes the text of the first match, or of an array of them all.</summary>
    public void WriteMatches(List<JsonMatch> matches, bool onlyFirst)
    {
        if (onlyFirst)
        {
            Text.Write(matches[0].Node);
            return;
        }

        Text.Open(isObject: false);
        foreach (JsonMatch match in matches)
        {
            Text.NextElement();
            Text.Write(match.Node);
        }

        Text.Close(isObject: false);
    }

    /// <summary>Writes an array of the matches in RESP3's own types, and no text.</summary>
    public void WriteExpanded(List<JsonMatch> matches, JsonFormat format)
    {
        _context.Reply.Array(matches.Count);
        foreach (JsonMatch match in matches)
        {
            _context.Reply.WriteExpanded(match.Node, format);
            RequireRoom(0);
        }
    }

    public void Write(ReadOnlySpan<byte> bytes)
    {
        RequireRoom(bytes.Length);
        _output.Write(bytes);
    }

    /// <summary>Refuses the command if its reply may not grow by so many bytes.</summary>
    public void RequireRoom(int bytes)
    {
        long length = (long)_output.Length - _replyStart + bytes;
        if (length > UncheckedBytes)
        {
            _context.LimitCountedReply(length);
        }
    }
}
