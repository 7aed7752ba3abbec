using System.Buffers;
using System.IO.Compression;
using System.IO.Pipelines;
using System.Text;

namespace RespLru.Cli.Simulate.Reading;

/// <summary>The lines of a trace as bytes, whatever its compression, encoding and line ends.</summary>
internal sealed class TraceText : IDisposable
{
    /// <summary>A captured command holds its values, so a line can be long.</summary>
    public const int MaxLineBytes = 64 * 1024 * 1024;

    private const int BufferBytes = 64 * 1024;
    private const int MaxPeekedLines = 200;
    private const int MaxPeekedBytes = 4 * 1024 * 1024;
    private const string DamagedGzip = "the gzip data is damaged or cut short";

    private readonly Stream _text;
    private readonly Queue<(byte[] Line, long Number, bool HasNoEnd)> _peeked = new();
    private long _linesSplit;
    private byte[] _buffer = new byte[BufferBytes];
    private int _start;
    private int _end;
    private bool _afterCarriageReturn;

    public TraceText(Stream input)
    {
        // Without this, a gzip file that was cut short reads as a shorter trace.
        AppContext.SetSwitch("System.IO.Compression.UseStrictValidation", true);

        _text = Peek(input, leaveOpen: true, out byte[] start);
        if (start is [0x1F, 0x8B, ..])
        {
            try
            {
                _text = Peek(new GZipStream(_text, CompressionMode.Decompress), leaveOpen: false, out start);
            }
            catch (InvalidDataException)
            {
                throw new TraceException(DamagedGzip);
            }
        }

        Encoding? encoding = start switch
        {
            [0xFF, 0xFE, 0, 0] => Encoding.UTF32,
            [0, 0, 0xFE, 0xFF] => new UTF32Encoding(bigEndian: true, byteOrderMark: true),
            [0xFF, 0xFE, ..] or [not 0, 0, not 0, 0] => Encoding.Unicode,
            [0xFE, 0xFF, ..] or [0, not 0, 0, not 0] => Encoding.BigEndianUnicode,
            _ => null,
        };
        _text = encoding is null ? _text : Encoding.CreateTranscodingStream(_text, encoding, Encoding.UTF8);
    }

    /// <summary>The number of the line that was read last.</summary>
    public long LineNumber { get; private set; }

    /// <summary>True when the text ends within the line that was read last, which may thus be cut short.</summary>
    public bool LastLineHadNoEnd { get; private set; }

    /// <summary>Text that was pasted from a chat or a ticket has such lines around it. They count as blank.</summary>
    private static ReadOnlySpan<byte> MarkdownFence => "```"u8;

    public static ReadOnlySpan<byte> Trim(ReadOnlySpan<byte> line) => line.Trim(" \t"u8);

    /// <summary>Shows the starts of the first lines that are not blank. Reading then begins with those lines.</summary>
    public List<byte[]> PeekLines()
    {
        for (long bytes = 0;
            _peeked.Count < MaxPeekedLines && bytes < MaxPeekedBytes && TrySplitLine(out ReadOnlySpan<byte> line);
            bytes += line.Length)
        {
            _peeked.Enqueue((line.ToArray(), LineNumber, LastLineHadNoEnd));
        }

        return [.. _peeked.Select(peeked => peeked.Line[..Math.Min(peeked.Line.Length, BufferBytes)])];
    }

    /// <summary>
    /// Reads the next line that is not blank, without the spaces around it. It is valid until the next call.
    /// </summary>
    public bool TryReadLine(out ReadOnlySpan<byte> line)
    {
        bool found = TryReadUntrimmedLine(out line);
        line = Trim(line);
        return found;
    }

    /// <summary>The same with the spaces kept, since in a table a leading tab stands for an empty cell.</summary>
    public bool TryReadUntrimmedLine(out ReadOnlySpan<byte> line)
    {
        if (_peeked.Count == 0)
        {
            return TrySplitLine(out line);
        }

        (byte[] peeked, LineNumber, LastLineHadNoEnd) = _peeked.Dequeue();
        line = peeked;
        return true;
    }

    public void Dispose() => _text.Dispose();

    /// <summary>
    /// Shows the first bytes of a stream that may not seek, and returns one that still starts with them.
    /// </summary>
    private static Stream Peek(Stream stream, bool leaveOpen, out byte[] start)
    {
        const int Length = 4;
        var reader = PipeReader.Create(stream, new(bufferSize: BufferBytes, leaveOpen: leaveOpen));
        ReadOnlySequence<byte> bytes = reader.ReadAtLeastAsync(Length).AsTask().GetAwaiter().GetResult().Buffer;
        start = bytes.Slice(0, Math.Min(Length, bytes.Length)).ToArray();
        reader.AdvanceTo(bytes.Start);
        return reader.AsStream();
    }

    private bool TrySplitLine(out ReadOnlySpan<byte> line)
    {
        while (TryReadRawLine(out line))
        {
            // Files that were joined together have a byte-order mark in the middle too.
            line = line[(line.StartsWith(Encoding.UTF8.Preamble) ? Encoding.UTF8.Preamble.Length : 0)..];

            // A spreadsheet of one column saves an empty row as a pair of quotes.
            if (Trim(line) is not ([] or [(byte)'"', (byte)'"']) && !line.StartsWith(MarkdownFence))
            {
                return true;
            }
        }

        return false;
    }

    private bool TryReadRawLine(out ReadOnlySpan<byte> line)
    {
        (LineNumber, LastLineHadNoEnd) = (++_linesSplit, false);
        if (_afterCarriageReturn && (_start < _end || Fill()) && _buffer[_start] == '\n')
        {
            _start++;
        }

        for (int searched = 0; ;)
        {
            ReadOnlySpan<byte> unread = _buffer.AsSpan(_start.._end);
            if (unread[searched..].IndexOfAny("\r\n\0"u8) is >= 0 and int offset)
            {
                line = unread[..(searched + offset)];
                _afterCarriageReturn = unread[line.Length] == '\r';
                _start += line.Length + 1;
                return unread[line.Length] != 0
                    ? true
                    : throw new TraceException(LineNumber, "it holds a zero byte; a trace is text, plain or gzipped");
            }

            searched = unread.Length;
            if (!Fill())
            {
                line = _buffer.AsSpan(_start.._end);
                (_start, LastLineHadNoEnd) = (_end, true);
                return !line.IsEmpty;
            }
        }
    }

    private bool Fill()
    {
        if (_start > 0)
        {
            _buffer.AsSpan(_start.._end).CopyTo(_buffer);
            (_start, _end) = (0, _end - _start);
        }

        if (_end == MaxLineBytes)
        {
            throw new TraceException(LineNumber, $"it is longer than the limit of {MaxLineBytes >> 20} MB");
        }

        if (_end == _buffer.Length)
        {
            Array.Resize(ref _buffer, 2 * _end);
        }

        try
        {
            int count = _text.Read(_buffer.AsSpan(_end));
            _end += count;
            return count > 0;
        }
        catch (InvalidDataException)
        {
            throw new TraceException(LineNumber, DamagedGzip);
        }
    }
}
