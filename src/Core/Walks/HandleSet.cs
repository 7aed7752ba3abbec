using System.Collections;

namespace RespLru.Walks;

/// <summary>A bit for each record handle, in pages that are made when first set.</summary>
internal sealed class HandleSet
{
    private const int PageBits = 19;
    private const uint OffsetMask = (1 << PageBits) - 1;

    private readonly BitArray?[] _pages = new BitArray?[1 << (32 - PageBits)];

    public bool this[uint handle]
    {
        get => _pages[handle >> PageBits]?[(int)(handle & OffsetMask)] ?? false;
        set => (_pages[handle >> PageBits] ??= new BitArray(1 << PageBits))[(int)(handle & OffsetMask)] = value;
    }
}
