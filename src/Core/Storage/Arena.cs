using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace RespLru.Storage;

/// <summary>
/// Native memory in slots, each named by a 32-bit handle: a page number, then an offset in 8-byte units.
/// </summary>
/// <remarks>
/// A page holds slots of one size class, and a slot larger than a page gets a mapping to itself. Each class lists its
/// pages that have room. New slots come from the front of that list, where pages arrive nearly full, so the pages at
/// the back drain. An empty page goes back to the system. When a few survivors pin many pages,
/// <see cref="Evacuate"/> moves them together, which is how the process follows a shift in value sizes.
/// </remarks>
/// <param name="source">Where pages come from. Arenas that share one can use each other's freed pages.</param>
/// <param name="noteBytes">The first value of <see cref="NoteBytes"/>.</param>
internal sealed unsafe class Arena(PageSource source, int noteBytes = 0) : IDisposable
{
    private const int PageBytes = 64 * 1024;
    private const int OffsetBits = 13;
    private const uint OffsetMask = (1 << OffsetBits) - 1;
    private const int UnitBytes = PageBytes >> OffsetBits;
    private const int MaxPages = 1 << (32 - OffsetBits);
    private const int InitialPages = 16;
    private const int EvacuationCandidates = 8;
    private const long ToleratedWasteBytes = 1 << 20;

    private readonly PageSource _source = source;
    private readonly SizeClass[] _classes = new SizeClass[SizeClasses.Count];
    private readonly Stack<int> _unusedPageNumbers = new();
    private Page[] _pages = new Page[InitialPages];

    // Apart from the rest of a page's state, because every lookup reads it.
    private byte** _addresses = (byte**)NativeMemory.AllocZeroed(InitialPages, (nuint)sizeof(byte*));

    // Page 0 stays unused, so that handle 0 can mean none.
    private int _pageCount = 1;
    private long _reclaimableBytes;

    /// <summary>The size of the note that is kept for each slot, apart from its own bytes. It may be 0.</summary>
    public int NoteBytes { get; private set; } = noteBytes;

    /// <summary>The bytes of all slots in use, with their notes.</summary>
    public long UsedBytes { get; private set; }

    /// <summary>The bytes of the page table entries in use, which an empty arena has too.</summary>
    public long TableBytes => (_pageCount - _unusedPageNumbers.Count) * (long)(sizeof(Page) + sizeof(byte*));

    /// <summary>True when moving slots together would free enough pages to be worth it.</summary>
    public bool IsFragmented => _reclaimableBytes > ToleratedWasteBytes + (UsedBytes / 64);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public byte* Address(uint handle) => _addresses[handle >> OffsetBits] + ((handle & OffsetMask) * UnitBytes);

    public int SizeClassOf(uint handle) => _pages[handle >> OffsetBits].SizeClass;

    /// <summary>A slot's size, with its note.</summary>
    public long BytesOf(uint handle) => _classes[SizeClassOf(handle)].SlotBytes + NoteBytes;

    /// <summary>A slot's note, whose type must take <see cref="NoteBytes"/>. It starts as garbage.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref TNote NoteOf<TNote>(uint handle)
        where TNote : unmanaged
    {
        Debug.Assert(sizeof(TNote) == NoteBytes, "The arena does not keep such notes.");
        ref Page page = ref _pages[handle >> OffsetBits];
        return ref ((TNote*)page.Notes)[(handle & OffsetMask) * UnitBytes / (uint)_classes[page.SizeClass].SlotBytes];
    }

    /// <summary>Replaces every slot's note with one of another size.</summary>
    /// <exception cref="NoRoomException">The system has no memory. Nothing has changed.</exception>
    public void ResizeNotes(int bytes)
    {
        void*[] notes = new void*[_pageCount];
        try
        {
            for (int number = 1; number < _pageCount; number++)
            {
                notes[number] = _addresses[number] != null ? NewNotes(_pages[number].SizeClass, bytes) : null;
            }

            for (int number = 1; number < _pageCount; number++)
            {
                ref Page page = ref _pages[number];
                void* old = page.Notes;
                page.Notes = notes[number];
                notes[number] = old;
                UsedBytes += (long)page.LiveSlots * (bytes - NoteBytes);
            }

            NoteBytes = bytes;
        }
        finally
        {
            // These are the old notes if all went well, and otherwise the new ones.
            foreach (void* unused in notes)
            {
                NativeMemory.Free(unused);
            }
        }
    }

    public uint Allocate(int sizeClass)
    {
        ref SizeClass owner = ref _classes[sizeClass];
        int number = owner.FirstOpenPage != 0 ? owner.FirstOpenPage : AddPage(sizeClass);
        ref Page page = ref _pages[number];
        uint handle = page.FirstFreeSlot;
        if (handle != 0)
        {
            page.FirstFreeSlot = *(uint*)Address(handle);
        }
        else
        {
            handle = SlotHandle(number, page.SlotsEverUsed++, owner.SlotBytes);
        }

        if (++page.LiveSlots == owner.SlotsPerPage)
        {
            Unlink(ref owner, number);
        }

        CountFreeSlots(ref owner, -1);
        UsedBytes += owner.SlotBytes + NoteBytes;
        return handle;
    }

    public void Free(uint handle)
    {
        int number = (int)(handle >> OffsetBits);
        ref Page page = ref _pages[number];
        ref SizeClass owner = ref _classes[page.SizeClass];
        *(uint*)Address(handle) = page.FirstFreeSlot;
        page.FirstFreeSlot = handle;
        UsedBytes -= owner.SlotBytes + NoteBytes;
        CountFreeSlots(ref owner, 1);
        if (page.LiveSlots-- == owner.SlotsPerPage)
        {
            LinkFirst(ref owner, number);
        }

        if (page.LiveSlots == 0)
        {
            Unlink(ref owner, number);
            ReleasePage(number);
        }
    }

    /// <summary>
    /// Frees one sparse page. <paramref name="moved"/> hears of each copy while both slots are readable.
    /// </summary>
    public void Evacuate(Action<uint, uint> moved)
    {
        int number = ChooseSparsePage();
        if (number == 0)
        {
            return;
        }

        Page page = _pages[number];
        ref SizeClass owner = ref _classes[page.SizeClass];
        Unlink(ref owner, number);
        Span<bool> isFree = stackalloc bool[page.SlotsEverUsed];
        isFree.Clear();
        for (uint slot = page.FirstFreeSlot; slot != 0; slot = *(uint*)Address(slot))
        {
            isFree[(int)((slot & OffsetMask) * UnitBytes / owner.SlotBytes)] = true;
        }

        for (int slot = 0; slot < isFree.Length; slot++)
        {
            if (!isFree[slot])
            {
                uint from = SlotHandle(number, slot, owner.SlotBytes);
                uint to = Allocate(page.SizeClass);
                NativeMemory.Copy(Address(from), Address(to), (nuint)owner.SlotBytes);
                moved(from, to);
            }
        }

        UsedBytes -= page.LiveSlots * (owner.SlotBytes + NoteBytes);
        CountFreeSlots(ref owner, page.LiveSlots);
        ReleasePage(number);
    }

    /// <summary>Frees every slot at once.</summary>
    public void Clear()
    {
        for (int number = 1; number < _pageCount; number++)
        {
            if (_addresses[number] != null)
            {
                _source.Return(_addresses[number], _classes[_pages[number].SizeClass].MappingBytes);
                NativeMemory.Free(_pages[number].Notes);
            }
        }

        _source.Trim(0);
        Array.Clear(_classes);
        _unusedPageNumbers.Clear();
        _pageCount = 1;
        _reclaimableBytes = 0;
        UsedBytes = 0;
    }

    public void Dispose()
    {
        Clear();
        NativeMemory.Free(_addresses);
        _addresses = null;
    }

    private static uint SlotHandle(int page, int slot, long slotBytes) =>
        ((uint)page << OffsetBits) | (uint)(slot * slotBytes / UnitBytes);

    // Only free slots beyond one page's worth count, since a class cannot do without its last, partly filled page.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void CountFreeSlots(ref SizeClass owner, int change)
    {
        long before = owner.SurplusBytes;
        owner.FreeSlots += change;
        _reclaimableBytes += owner.SurplusBytes - before;
    }

    private int ChooseSparsePage()
    {
        SizeClass worst = default;
        foreach (ref readonly SizeClass candidate in _classes.AsSpan())
        {
            if (candidate.SurplusBytes > worst.SurplusBytes)
            {
                worst = candidate;
            }
        }

        int best = worst.LastOpenPage;
        for (int i = 0, number = best; i < EvacuationCandidates && number != 0; i++, number = _pages[number].Previous)
        {
            best = _pages[number].LiveSlots < _pages[best].LiveSlots ? number : best;
        }

        return best;
    }

    private int AddPage(int sizeClass)
    {
        ref SizeClass owner = ref _classes[sizeClass];
        if (owner.SlotBytes == 0)
        {
            owner.SlotBytes = SizeClasses.SlotBytes(sizeClass);
            owner.SlotsPerPage = (int)Math.Max(1, PageBytes / owner.SlotBytes);
        }

        if (_unusedPageNumbers.Count == 0 && _pageCount == _pages.Length)
        {
            GrowPageTable();
        }

        byte* address = _source.Take(owner.MappingBytes);
        void* notes;
        try
        {
            notes = NewNotes(sizeClass, NoteBytes);
        }
        catch (NoRoomException)
        {
            _source.Return(address, owner.MappingBytes);
            throw;
        }

        int number = _unusedPageNumbers.TryPop(out int unused) ? unused : _pageCount++;
        _addresses[number] = address;
        _pages[number] = new Page { SizeClass = sizeClass, Notes = notes };
        LinkFirst(ref owner, number);
        CountFreeSlots(ref owner, owner.SlotsPerPage);
        return number;
    }

    private void* NewNotes(int sizeClass, int bytes)
    {
        try
        {
            return bytes > 0 ? NativeMemory.Alloc((nuint)(_classes[sizeClass].SlotsPerPage * bytes)) : null;
        }
        catch (OutOfMemoryException)
        {
            throw new NoRoomException();
        }
    }

    private void GrowPageTable()
    {
        if (_pageCount == MaxPages)
        {
            throw new NoRoomException();
        }

        _addresses = (byte**)NativeMemory.Realloc(_addresses, (nuint)(2 * _pageCount * sizeof(byte*)));
        Array.Resize(ref _pages, 2 * _pageCount);
    }

    private void ReleasePage(int number)
    {
        ref SizeClass owner = ref _classes[_pages[number].SizeClass];
        CountFreeSlots(ref owner, -owner.SlotsPerPage);
        _source.Return(_addresses[number], owner.MappingBytes);
        NativeMemory.Free(_pages[number].Notes);
        _pages[number] = default;
        _addresses[number] = null;
        _unusedPageNumbers.Push(number);
    }

    private void LinkFirst(ref SizeClass owner, int number)
    {
        int next = owner.FirstOpenPage;
        _pages[number].Previous = 0;
        _pages[number].Next = next;
        (next == 0 ? ref owner.LastOpenPage : ref _pages[next].Previous) = number;
        owner.FirstOpenPage = number;
    }

    private void Unlink(ref SizeClass owner, int number)
    {
        Page page = _pages[number];
        (page.Previous == 0 ? ref owner.FirstOpenPage : ref _pages[page.Previous].Next) = page.Next;
        (page.Next == 0 ? ref owner.LastOpenPage : ref _pages[page.Next].Previous) = page.Previous;
    }

    private struct Page
    {
        public void* Notes;
        public int SizeClass;
        public int LiveSlots;
        public int SlotsEverUsed;
        public uint FirstFreeSlot;
        public int Previous;
        public int Next;
    }

    private struct SizeClass
    {
        public long SlotBytes;
        public long FreeSlots;
        public int SlotsPerPage;
        public int FirstOpenPage;
        public int LastOpenPage;

        public readonly long SurplusBytes => Math.Max(0, FreeSlots - SlotsPerPage + 1) * SlotBytes;

        public readonly long MappingBytes => PageSource.RoundUp(SlotsPerPage * SlotBytes);
    }
}
