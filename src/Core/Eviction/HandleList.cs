using System.Runtime.CompilerServices;

namespace RespLru.Eviction;

/// <summary>
/// A doubly linked list threaded through the entries' own links. Handle 0 is the sentinel at both ends.
/// </summary>
internal struct HandleList<TEntries>
    where TEntries : struct, IEvictionEntries
{
    private uint _hottest;

    public uint Coldest { get; private set; }

    public int Count { get; private set; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddHottest(TEntries entries, uint handle) => Insert(entries, handle, _hottest, 0);

    /// <summary>Adds an entry just warmer than <paramref name="colder"/>, or at the cold end when that is 0.</summary>
    public void AddAfter(TEntries entries, uint colder, uint handle) =>
        Insert(entries, handle, colder, colder == 0 ? Coldest : entries.Links(colder).Warmer);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Remove(TEntries entries, uint handle)
    {
        EvictionLinks links = entries.Links(handle);
        SetWarmer(entries, links.Colder, links.Warmer);
        SetColder(entries, links.Warmer, links.Colder);
        Count--;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void MoveToHottest(TEntries entries, uint handle)
    {
        uint hottest = _hottest;
        if (handle == hottest)
        {
            return;
        }

        // Remove and AddHottest in one, since every hit runs this. All lookups come before the first store, after
        // which the compiler would have to read the entries' tables again.
        ref EvictionLinks links = ref entries.Links(handle);
        (uint colder, uint warmer) = (links.Colder, links.Warmer);
        ref EvictionLinks warmerLinks = ref entries.Links(warmer);
        ref EvictionLinks hottestLinks = ref entries.Links(hottest);
        SetWarmer(entries, colder, warmer);
        warmerLinks.Colder = colder;
        hottestLinks.Warmer = handle;
        (links.Colder, links.Warmer) = (hottest, 0);
        _hottest = handle;
    }

    /// <summary>Points an entry's neighbours at its new handle.</summary>
    public void Relink(TEntries entries, uint handle)
    {
        EvictionLinks links = entries.Links(handle);
        SetWarmer(entries, links.Colder, handle);
        SetColder(entries, links.Warmer, handle);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Insert(TEntries entries, uint handle, uint colder, uint warmer)
    {
        ref EvictionLinks links = ref entries.Links(handle);
        links.Colder = colder;
        links.Warmer = warmer;
        SetWarmer(entries, colder, handle);
        SetColder(entries, warmer, handle);
        Count++;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void SetWarmer(TEntries entries, uint handle, uint warmer)
    {
        if (handle == 0)
        {
            Coldest = warmer;
        }
        else
        {
            entries.Links(handle).Warmer = warmer;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void SetColder(TEntries entries, uint handle, uint colder)
    {
        if (handle == 0)
        {
            _hottest = colder;
        }
        else
        {
            entries.Links(handle).Colder = colder;
        }
    }
}
