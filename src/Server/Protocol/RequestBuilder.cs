namespace RespLru.Protocol;

/// <summary>Assembles a request whose words come one by one, or in pieces, in a pooled buffer.</summary>
internal sealed class RequestBuilder(BufferPool pool)
{
    /// <summary>
    /// Large enough that little is copied twice, small enough that memory follows the bytes received.
    /// </summary>
    private const int GrowthFactor = 8;

    private const int MinRoomBytes = 1024;

    private int _wordStart;

    public Request Request { get; } = new();

    public int Length { get; private set; }

    public void Add(ReadOnlySpan<byte> word)
    {
        Append(word);
        EndWord();
    }

    public void Append(ReadOnlySpan<byte> piece)
    {
        if (piece.Length > Request.Buffer.Length - Length)
        {
            Grow(Math.Max(2L * Length, (long)Length + piece.Length));
        }

        piece.CopyTo(Request.Buffer.Span[Length..]);
        Advance(piece.Length);
    }

    /// <summary>Room for some of the bytes that the current word still lacks.</summary>
    /// <param name="expected">How many it lacks.</param>
    /// <param name="arrived">How many of them are known to have come.</param>
    public Span<byte> GetRoom(int expected, int arrived)
    {
        if (Request.Buffer.Length - Length < Math.Max(1, arrived))
        {
            long step = Math.Max(MinRoomBytes, GrowthFactor * ((long)Length + arrived));
            Grow(Math.Max(2L * Length, Math.Min((long)Length + expected, step)));
        }

        return Request.Buffer.Span.Slice(Length, Math.Min(expected, Request.Buffer.Length - Length));
    }

    public void Advance(int count) => Length += count;

    /// <summary>Ends the current word, less some bytes at its end.</summary>
    public void EndWord(int dropBytes = 0)
    {
        Length -= dropBytes;
        Request.AddSlice(_wordStart, Length - _wordStart);
        _wordStart = Length;
    }

    /// <summary>Starts a new request, and gives the buffer back.</summary>
    public void Clear()
    {
        pool.Return(Request.Buffer);
        Request.Buffer = default;
        Request.Clear();
        Length = 0;
        _wordStart = 0;
    }

    private void Grow(long length) =>
        Request.Buffer = pool.Grow(Request.Buffer, ..Length, (int)Math.Min(length, Array.MaxLength));
}
