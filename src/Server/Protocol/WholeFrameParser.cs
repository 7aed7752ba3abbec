using System.Runtime.CompilerServices;

namespace RespLru.Protocol;

/// <summary>
/// The fast path: slices a well-formed frame that lies whole in one buffer, with no copy. Everything else, errors
/// included, it leaves to <see cref="RequestParser"/>.
/// </summary>
internal static class WholeFrameParser
{
    /// <summary>Shorter than any value of proto-max-bulk-len, so that no limit needs checking here.</summary>
    private const int MaxDigits = 6;

    /// <summary>Returns the position after the frame at <paramref name="position"/>, or -1.</summary>
    public static int Parse(ByteBuffer buffer, int position, int end, Request request)
    {
        ReadOnlySpan<byte> input = buffer.Span[..end];
        int count = ReadLength(input, ref position, (byte)'*');
        if (count <= 0)
        {
            return -1;
        }

        request.Clear();
        for (; count > 0; count--)
        {
            int length = ReadLength(input, ref position, (byte)'$');
            if (length < 0 || length + 2 > end - position)
            {
                return -1;
            }

            request.AddSlice(position, length);
            position += length + 2;
        }

        if (request.Buffer.Array != buffer.Array || request.Buffer.Mapped != buffer.Mapped)
        {
            request.Buffer = buffer;
        }

        return position;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int ReadLength(ReadOnlySpan<byte> input, ref int position, byte prefix)
    {
        int at = position;
        if (input.Length - at < 4 || input[at] != prefix)
        {
            return -1;
        }

        int value = input[at + 1] - '0';
        if ((uint)value > 9)
        {
            return -1;
        }

        int limit = Math.Min(input.Length - 2, at + 1 + MaxDigits);
        for (at += 2; input[at] != '\r'; at++)
        {
            int digit = input[at] - '0';
            if ((uint)digit > 9 || value == 0 || at >= limit)
            {
                return -1;
            }

            value = (value * 10) + digit;
        }

        position = at + 2;
        return value;
    }
}
