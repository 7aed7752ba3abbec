using System.Runtime.CompilerServices;

namespace RespLru.Lua.Runtime;

/// <summary>
/// The storage of a table's list: one array that doubles up to the size of a page, and then further pages.
/// </summary>
/// <remarks>
/// .NET puts an array of 85,000 bytes or more in its large object heap, which only a full collection frees. A list
/// that went on doubling would spend more time on those collections than on its items.
/// </remarks>
internal struct ListSlots(LuaValue[] head)
{
    private const int MinCapacity = 4;
    private const int PageBits = 12;
    private const int PageSlots = 1 << PageBits;

    private LuaValue[] _head = head;
    private LuaValue[][]? _pages;

    public int Capacity { readonly get; private set; } = head.Length;

    /// <summary>
    /// Whether the capacity has about doubled since this last held, so that growing can pay for a look at every slot.
    /// </summary>
    public readonly bool HasDoubled => _pages is null || PageCount == _pages.Length;

    private readonly int PageCount => (Capacity - _head.Length) >> PageBits;

    /// <summary>The slot must be below <see cref="Capacity"/>.</summary>
    public readonly ref LuaValue this[int slot]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            LuaValue[] first = _head;
            if ((uint)slot < (uint)first.Length)
            {
                return ref first[slot];
            }

            int beyond = slot - first.Length;
            return ref _pages![beyond >> PageBits][beyond & (PageSlots - 1)];
        }
    }

    /// <summary>Makes room for so many slots in all.</summary>
    public void EnsureCapacity(int count)
    {
        if (count > Capacity && Capacity < PageSlots)
        {
            Capacity = Math.Clamp(Math.Max(count, 2 * Capacity), MinCapacity, PageSlots);
            Array.Resize(ref _head, Capacity);
        }

        while (count > Capacity)
        {
            if (HasDoubled)
            {
                Array.Resize(ref _pages, Math.Max(2 * PageCount, 1));
            }

            _pages![PageCount] = new LuaValue[PageSlots];
            Capacity += PageSlots;
        }
    }

    /// <summary>A copy of the first so many slots.</summary>
    public readonly LuaValue[] ToArray(int count)
    {
        var copy = new LuaValue[count];
        for (int slot = 0; slot < count; slot++)
        {
            this[slot].CopyTo(ref copy[slot]);
        }

        return copy;
    }
}
