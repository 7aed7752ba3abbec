using System.Runtime.CompilerServices;
using System.Text;

namespace RespLru.Protocol;

/// <summary>
/// A command's words, the name first, as slices of a borrowed buffer. <see cref="Clone"/> it to keep it.
/// </summary>
internal sealed class Request
{
    private const int UsualWords = 8;
    private const int MaxKeptWords = 1024;

    private (int Start, int Length)[] _words = new (int, int)[UsualWords];

    public ByteBuffer Buffer { get; set; }

    public int Count { get; private set; }

    /// <summary>The bytes from the first word's start to the last one's end.</summary>
    public int ByteCount => Count == 0 ? 0 : _words[Count - 1].Start + _words[Count - 1].Length - _words[0].Start;

    public ReadOnlySpan<byte> this[int index]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            (int start, int length) = _words.AsSpan(0, Count)[index];
            return Buffer.Span.Slice(start, length);
        }
    }

    public static Request From(IReadOnlyList<byte[]> words)
    {
        var request = new Request { Buffer = new byte[words.Sum(word => word.Length)] };
        int start = 0;
        foreach (byte[] word in words)
        {
            word.CopyTo(request.Buffer.Span[start..]);
            request.AddSlice(start, word.Length);
            start += word.Length;
        }

        return request;
    }

    /// <summary>Only for a request that lies in an array, as a clone does.</summary>
    public ArraySegment<byte> Segment(int index) => new(Buffer.Array!, _words[index].Start, _words[index].Length);

    /// <summary>True when any word from a position on is this keyword, in any letter case.</summary>
    public bool Mentions(int first, ReadOnlySpan<byte> keyword)
    {
        while (first < Count && !Ascii.EqualsIgnoreCase(this[first], keyword))
        {
            first++;
        }

        return first < Count;
    }

    public Request Clone()
    {
        int start = _words[0].Start;
        var copy = new Request { Buffer = Buffer.Span.Slice(start, ByteCount).ToArray() };
        foreach ((int wordStart, int length) in _words.AsSpan(0, Count))
        {
            copy.AddSlice(wordStart - start, length);
        }

        return copy;
    }

    public void Clear()
    {
        Count = 0;
        if (_words.Length > MaxKeptWords)
        {
            _words = new (int, int)[UsualWords];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddSlice(int start, int length)
    {
        if (Count == _words.Length)
        {
            Array.Resize(ref _words, 2 * Count);
        }

        _words[Count++] = (start, length);
    }
}
