namespace RespLru.Storage;

/// <summary>Hands arenas their pages, and keeps a few freed ones so that steady churn makes no system calls.</summary>
internal sealed unsafe class PageSource : IDisposable
{
    private const int MaxSparePages = 32;
    private const long SmallServerBytes = 1 << 20;

    /// <summary>Enough for a change that needs a fresh page in each of many size classes.</summary>
    private const long MinReserveBytes = 2 << 20;

    private readonly List<(nint Address, long Bytes)> _spare = [];
    private long _spareBytes;
    private byte* _reserve;
    private long _reserveBytes;

    /// <summary>The bytes taken from the system, spare pages included.</summary>
    public long MappedBytes { get; private set; }

    /// <summary>Past this many bytes it acts as if the system had no more, which is how that is tested.</summary>
    public long SystemLimit { get; set; } = long.MaxValue;

    /// <summary>A size rounded up to the system's pages: 4 KB on most machines, and 16 or 64 KB on some.</summary>
    public static long RoundUp(long bytes) =>
        (bytes + Environment.SystemPageSize - 1) & -(long)Environment.SystemPageSize;

    public byte* Take(long bytes)
    {
        for (int i = _spare.Count - 1; i >= 0; i--)
        {
            if (_spare[i].Bytes == bytes)
            {
                return RemoveSpare(i);
            }
        }

        // While the data grows, spare pages of a size that is no longer asked for would otherwise stay for good.
        Trim(Math.Max(0, _spareBytes - bytes));

        // A small server touches only the start of each page, and should pay for no more.
        byte* address = Map(bytes, populate: MappedBytes + bytes > SmallServerBytes);
        MappedBytes += bytes;
        return address;
    }

    public void Return(byte* address, long bytes)
    {
        _spare.Add(((nint)address, bytes));
        _spareBytes += bytes;
        Trim(Math.Max(SmallServerBytes, MappedBytes / 64));
    }

    /// <summary>
    /// Makes sure that the system will grant so many bytes more, so that a change made in place cannot run out halfway.
    /// The reserve is mapped and never touched, so it is not resident. It is given up when the system refuses a page.
    /// </summary>
    /// <exception cref="NoRoomException">The system has no memory.</exception>
    public void Reserve(long bytes)
    {
        // One huge command's reserve would otherwise count against the process's address space for good.
        if (_reserveBytes < bytes + MinReserveBytes || _reserveBytes > 8 * (bytes + MinReserveBytes))
        {
            DropReserve();
            long wanted = RoundUp(bytes + (2 * MinReserveBytes));
            _reserve = Map(wanted, populate: false);
            _reserveBytes = wanted;
        }
    }

    public void Trim(long keepBytes)
    {
        while (_spareBytes > keepBytes || _spare.Count > MaxSparePages)
        {
            long bytes = _spare[0].Bytes;
            VirtualMemory.Free(RemoveSpare(0), bytes);
            MappedBytes -= bytes;
        }
    }

    /// <summary>Gives back all that it holds itself. It can be used again.</summary>
    public void Dispose()
    {
        Trim(0);
        DropReserve();
    }

    private byte* Map(long bytes, bool populate)
    {
        byte* address = TryMap(bytes, populate);
        if (address == null)
        {
            Dispose();
            address = TryMap(bytes, populate);
        }

        return address != null ? address : throw new NoRoomException();
    }

    private byte* TryMap(long bytes, bool populate) =>
        MappedBytes + _reserveBytes + bytes > SystemLimit ? null : VirtualMemory.Allocate(bytes, populate);

    private void DropReserve()
    {
        if (_reserveBytes > 0)
        {
            VirtualMemory.Free(_reserve, _reserveBytes);
            _reserveBytes = 0;
        }
    }

    private byte* RemoveSpare(int index)
    {
        (nint address, long bytes) = _spare[index];
        _spare.RemoveAt(index);
        _spareBytes -= bytes;
        return (byte*)address;
    }
}
