using RespLru.Protocol;

namespace RespLru.Persistence.Log;

/// <summary>What a <see cref="LogReader"/> has come to.</summary>
internal enum LogItem
{
    Command,

    /// <summary>The file ends between two commands.</summary>
    End,

    /// <summary>The file ends inside a command.</summary>
    CutOff,

    /// <summary>Bytes that no command could have.</summary>
    Damage,
}

/// <summary>
/// Reads the commands of a log's file: arrays of bulk strings, between which lines that start with # may stand.
/// </summary>
/// <remarks>
/// The parser for connections will not do: it takes inline commands, and lets any two bytes end a word, so it would
/// run damaged text. Nothing is allocated for a length that the file cannot back.
/// </remarks>
internal sealed class LogReader(Stream file)
{
    private const int BufferBytes = 256 * 1024;
    private const int MaxDigits = 10;

    private readonly long _length = file.Length;
    private byte[] _buffer = new byte[Math.Min(file.Length, BufferBytes)];
    private long _bufferOffset;
    private int _next;
    private int _end;

    // When a parse runs out of bytes: how far into the buffer it needs them.
    private long _needed;

    /// <summary>The command just read. It is valid until the next read.</summary>
    public Request Request { get; } = new();

    /// <summary>Where the next item starts. It stays at the start of one that is cut off or damaged.</summary>
    public long Offset => _bufferOffset + _next;

    /// <summary>Where the command just read starts.</summary>
    public long CommandOffset { get; private set; }

    public void MoveTo(long offset)
    {
        if (offset < _bufferOffset || offset > _bufferOffset + _end)
        {
            (_bufferOffset, _end) = (offset, 0);
        }

        _next = (int)(offset - _bufferOffset);
    }

    public LogItem Read()
    {
        while (Offset < _length)
        {
            int position = _next;
            bool isAnnotation = position < _end && _buffer[position] == '#';
            LogItem item = isAnnotation ? SkipLine(ref position) : Parse(ref position);
            if (item == LogItem.Command)
            {
                (CommandOffset, _next) = (Offset, position);
                if (!isAnnotation)
                {
                    return item;
                }
            }
            else if (item == LogItem.Damage || _bufferOffset + _needed > _length)
            {
                return item;
            }
            else if (!TryFill())
            {
                return LogItem.Damage;
            }
        }

        return LogItem.End;
    }

    private LogItem SkipLine(ref int position)
    {
        int length = _buffer.AsSpan(position.._end).IndexOf((byte)'\n');
        position += length + 1;
        return length < 0 ? Lacks(_end + 1L) : LogItem.Command;
    }

    private LogItem Parse(ref int position)
    {
        Request.Clear();
        Request.Buffer = _buffer;
        LogItem item = ReadLength(ref position, (byte)'*', out long count);
        item = item == LogItem.Command && count == 0 ? LogItem.Damage : item;
        for (; item == LogItem.Command && count > 0; count--)
        {
            item = ReadWord(ref position);
        }

        return item;
    }

    private LogItem ReadWord(ref int position)
    {
        if (ReadLength(ref position, (byte)'$', out long length) is not LogItem.Command and var item)
        {
            return item;
        }

        if (position + length > _end)
        {
            return Lacks(position + length + 2);
        }

        Request.AddSlice(position, (int)length);
        position += (int)length;
        return ReadLineEnd(ref position);
    }

    private LogItem ReadLength(ref int position, byte prefix, out long length)
    {
        length = 0;
        if (position < _end && _buffer[position++] != prefix)
        {
            return LogItem.Damage;
        }

        int start = position;
        while (position < _end && position - start < MaxDigits && char.IsAsciiDigit((char)_buffer[position]))
        {
            length = (length * 10) + (_buffer[position++] - '0');
        }

        return position < _end && position == start ? LogItem.Damage : ReadLineEnd(ref position);
    }

    private LogItem ReadLineEnd(ref int position)
    {
        ReadOnlySpan<byte> found = _buffer.AsSpan(position, Math.Min(2, _end - position));
        position += found.Length;
        return !"\r\n"u8.StartsWith(found) ? LogItem.Damage
            : found.Length < 2 ? Lacks(_end + 1L)
            : LogItem.Command;
    }

    private LogItem Lacks(long needed)
    {
        _needed = needed;
        return LogItem.CutOff;
    }

    /// <summary>Reads on, keeping the item that has begun. False if that is too large for any buffer.</summary>
    private bool TryFill()
    {
        long wanted = _needed - _next;
        if (wanted > Array.MaxLength)
        {
            return false;
        }

        Span<byte> begun = _buffer.AsSpan(_next.._end);
        if (wanted > _buffer.Length)
        {
            // At least doubling, since the item is parsed again from its start after each read.
            long size = Math.Min(Math.Max(wanted + BufferBytes, 2L * _buffer.Length), _length - Offset);
            _buffer = GC.AllocateUninitializedArray<byte>((int)Math.Min(size, Array.MaxLength));
        }

        begun.CopyTo(_buffer);
        (_bufferOffset, _next, _end) = (Offset, 0, begun.Length);
        file.Position = _bufferOffset + _end;
        int count = (int)Math.Min(_buffer.Length - _end, _length - file.Position);
        file.ReadExactly(_buffer, _end, count);
        _end += count;
        return true;
    }
}
