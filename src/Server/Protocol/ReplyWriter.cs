using System.Buffers.Text;
using System.Runtime.CompilerServices;
using System.Text;
using RespLru.Text;

namespace RespLru.Protocol;

/// <summary>Writes replies by their meaning, and picks the RESP2 or RESP3 form.</summary>
/// <remarks>
/// A string is written one byte for each character (Latin-1), so a client's bytes pass through a string unchanged.
/// Encode real text, such as a path, as UTF-8 first.
/// </remarks>
/// <param name="pool">Where the buffer comes from.</param>
/// <param name="errorWritten">Hears of each error reply, for statistics.</param>
internal sealed class ReplyWriter(BufferPool pool, Action<string>? errorWritten = null)
{
    private const int MaxHeaderBytes = IntegerText.MaxLength + 3;

    public event Action<string>? ErrorWritten = errorWritten;

    public OutputBuffer Output { get; } = new(pool);

    public bool IsResp3 { get; set; }

    /// <summary>Marks a place to put a header once its count is known. See <see cref="InsertArray"/>.</summary>
    public int Mark => Output.Length;

    public void Ok() => Output.Write("+OK\r\n"u8);

    public void Status(string text) => Line((byte)'+', text);

    /// <summary>An error whose text starts with its code, as in <c>ERR syntax error</c>.</summary>
    public void Error(string text)
    {
        Line((byte)'-', text);
        ErrorWritten?.Invoke(text);
    }

    public void Integer(long value) => Header((byte)':', value);

    /// <summary>1 or 0, in both protocols: what most commands answer for yes and no.</summary>
    public void Integer(bool value) => Output.Write(value ? ":1\r\n"u8 : ":0\r\n"u8);

    /// <summary>RESP3's own true or false.</summary>
    public void Boolean(bool value)
    {
        if (IsResp3)
        {
            Output.Write(value ? "#t\r\n"u8 : "#f\r\n"u8);
        }
        else
        {
            Integer(value);
        }
    }

    /// <summary>A missing value.</summary>
    public void Null() => Output.Write(IsResp3 ? "_\r\n"u8 : "$-1\r\n"u8);

    /// <summary>A missing aggregate.</summary>
    public void NullArray() => Output.Write(IsResp3 ? "_\r\n"u8 : "*-1\r\n"u8);

    public void Bulk(ReadOnlySpan<byte> value) => value.CopyTo(ReserveBulk(value.Length));

    public void Bulk(string text) => Encoding.Latin1.GetBytes(text, ReserveBulk(text.Length));

    /// <summary>A number as a bulk string.</summary>
    public void Bulk(long value) => Bulk(IntegerText.Format(value, stackalloc byte[IntegerText.MaxLength]));

    /// <summary>Writes a bulk string's frame, and returns its body to fill before the next write.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<byte> ReserveBulk(int length)
    {
        Span<byte> room = Output.GetSpan(length + MaxHeaderBytes + 2);
        int start = FormatHeader(room, (byte)'$', length);
        EndLine(room, start + length);
        Output.Advance(start + length + 2);
        return room.Slice(start, length);
    }

    public void Double(double value)
    {
        Span<byte> text = DoubleText.Format(value, stackalloc byte[DoubleText.MaxLength]);
        if (IsResp3)
        {
            Line((byte)',', text);
        }
        else
        {
            Bulk(text);
        }
    }

    /// <summary>Text for people, such as INFO's.</summary>
    public void Verbatim(ReadOnlySpan<byte> text, string format = "txt")
    {
        if (!IsResp3)
        {
            Bulk(text);
            return;
        }

        Header((byte)'=', text.Length + format.Length + 1);
        Output.Write(Encoding.Latin1.GetBytes(format + ":"));
        Output.Write(text);
        Output.Write("\r\n"u8);
    }

    public void Verbatim(string text) => Verbatim(Encoding.Latin1.GetBytes(text));

    public void Array(long count) => Header((byte)'*', count);

    /// <summary>Starts a map. In RESP2 it is a flat array of twice the length.</summary>
    public void Map(long pairs) => Header(IsResp3 ? (byte)'%' : (byte)'*', IsResp3 ? pairs : 2 * pairs);

    public void Set(long count) => Header(IsResp3 ? (byte)'~' : (byte)'*', count);

    public void Push(long count) => Header(IsResp3 ? (byte)'>' : (byte)'*', count);

    /// <summary>Makes an array of what was written since <paramref name="mark"/>.</summary>
    public void InsertArray(int mark, long count) => InsertHeader(mark, (byte)'*', count);

    public void InsertMap(int mark, long pairs) =>
        InsertHeader(mark, IsResp3 ? (byte)'%' : (byte)'*', IsResp3 ? pairs : 2 * pairs);

    public void InsertSet(int mark, long count) => InsertHeader(mark, IsResp3 ? (byte)'~' : (byte)'*', count);

    /// <summary>
    /// A one-line reply of any type. Line breaks in the text become spaces, so it cannot break the framing.
    /// </summary>
    public void Line(byte type, ReadOnlySpan<byte> text)
    {
        Span<byte> room = Output.GetSpan(text.Length + 3);
        room[0] = type;
        Span<byte> body = room.Slice(1, text.Length);
        text.Replace(body, (byte)'\r', (byte)' ');
        body.Replace((byte)'\n', (byte)' ');
        EndLine(room, text.Length + 1);
        Output.Advance(text.Length + 3);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int FormatHeader(Span<byte> room, byte type, long value)
    {
        room[0] = type;
        int digits;
        if ((ulong)value < 10)
        {
            room[1] = (byte)('0' + value);
            digits = 1;
        }
        else if ((ulong)value < 100)
        {
            (uint tens, uint ones) = Math.DivRem((uint)value, 10);
            room[1] = (byte)('0' + tens);
            room[2] = (byte)('0' + ones);
            digits = 2;
        }
        else
        {
            Utf8Formatter.TryFormat(value, room[1..], out digits);
        }

        EndLine(room, digits + 1);
        return digits + 3;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void EndLine(Span<byte> room, int position) => "\r\n"u8.CopyTo(room.Slice(position, 2));

    private void Line(byte type, string text)
    {
        Span<byte> bytes = text.Length <= 256 ? stackalloc byte[text.Length] : new byte[text.Length];
        Encoding.Latin1.GetBytes(text, bytes);
        Line(type, bytes);
    }

    private void Header(byte type, long value) =>
        Output.Advance(FormatHeader(Output.GetSpan(MaxHeaderBytes), type, value));

    private void InsertHeader(int mark, byte type, long count)
    {
        Span<byte> header = stackalloc byte[MaxHeaderBytes];
        Output.Insert(mark, header[..FormatHeader(header, type, count)]);
    }
}
