namespace RespLru.Lua.Runtime;

/// <summary>Builds a Lua string piece by piece, within the script's memory limit.</summary>
/// <remarks>
/// A builder is a heap object that sits on the Lua stack, so that the census sees it while a callback runs.
/// </remarks>
internal sealed class ByteBuilder : LuaObject
{
    private readonly Budget _budget;
    private byte[] _buffer = new byte[64];

    public ByteBuilder(LuaThread thread)
    {
        _budget = thread.Budget;
        thread.Push(LuaValue.Holding(this));
    }

    public int Length { get; private set; }

    public void Append(byte value) => Extend(1)[0] = value;

    public void Append(char ascii) => Extend(1)[0] = (byte)ascii;

    public void Append(ReadOnlySpan<byte> bytes) => bytes.CopyTo(Extend(bytes.Length));

    public void Append(char ascii, int repeats) => Extend(Math.Max(repeats, 0)).Fill((byte)ascii);

    /// <summary>Adds so many bytes, for the caller to fill.</summary>
    public Span<byte> Extend(int count)
    {
        long needed = (long)Length + count;
        if (needed > _buffer.Length)
        {
            long size = Math.Max(needed, _buffer.Length * 3L / 2);
            _budget.Reserve(size);
            Array.Resize(ref _buffer, (int)size);
        }

        Length += count;
        return _buffer.AsSpan(Length - count, count);
    }

    public LuaString ToLuaString()
    {
        _budget.Reserve(Length);
        return new LuaString(_buffer.AsSpan(0, Length));
    }

    public override long Measure(MemoryCensus census) => 64L + _buffer.Length;
}
