namespace RespLru.Storage;

/// <summary>Cuts an arena's pages from Linux's transparent huge pages of 2 MB.</summary>
/// <remarks>
/// A lookup in a large keyspace spends much of its time translating addresses, and a huge page needs one translation
/// where ordinary ones need 512. Each piece is still unmapped alone, so memory goes back as promptly as ever. Where the
/// system has huge pages turned off, these are ordinary pages.
/// </remarks>
internal sealed unsafe class HugePageRun
{
    private byte* _next;
    private long _bytesLeft;

    /// <summary>With larger ordinary pages, a huge one is too large to leave partly used.</summary>
    public static bool IsSupported => OperatingSystem.IsLinux() && Environment.SystemPageSize == 4096;

    /// <summary>True once any page may be part of a huge one.</summary>
    public bool WasUsed { get; private set; }

    /// <summary>The next piece, or null when the system refuses. Its size must divide a huge page's.</summary>
    public byte* Take(long bytes)
    {
        if (_bytesLeft == 0)
        {
            _next = VirtualMemory.AllocateHugePage();
            if (_next == null)
            {
                return null;
            }

            _bytesLeft = VirtualMemory.HugePageBytes;
            WasUsed = true;
        }

        _next += bytes;
        _bytesLeft -= bytes;
        return _next - bytes;
    }

    /// <summary>Frees what is left, just before every piece is freed too.</summary>
    public void Reset()
    {
        if (_bytesLeft > 0)
        {
            VirtualMemory.Free(_next, _bytesLeft);
        }

        _bytesLeft = 0;
        WasUsed = false;
    }
}
