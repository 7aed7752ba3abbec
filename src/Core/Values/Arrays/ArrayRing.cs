namespace RespLru.Values.Arrays;

/// <summary>An array as a ring: its cursor wraps round, and the newest element is the one before the cursor.</summary>
internal static class ArrayRing
{
    /// <summary>The index of the newest element: the last one, until something has been appended.</summary>
    public static ulong Newest(this ArrayValue array) => (array.Cursor > 0 ? array.Cursor : array.Length) - 1;

    /// <summary>The index that is so many steps older than another. Before 0 comes the array's last index.</summary>
    public static ulong Older(this ArrayValue array, ulong index, ulong steps) =>
        steps <= index ? index - steps : array.Length - (steps - index);

    /// <summary>True when the ring has to shrink to a size, or has wrapped round at a smaller one.</summary>
    public static bool NeedsResizing(this ArrayValue array, ulong size) =>
        array.Length > size || (array.Length < size && array.Cursor > 0 && array.Cursor < array.Length);

    /// <summary>
    /// Fills a new array, from index 0 and oldest first, with the newest elements: as many as fit, back to a gap.
    /// </summary>
    public static void CopyNewest(this ArrayValue array, ulong size, ArrayValue target)
    {
        ulong newest = array.Newest() % array.Length;
        ulong kept = 0;
        while (kept < Math.Min(size, array.Length) && array.TryGet(array.Older(newest, kept), out _))
        {
            kept++;
        }

        for (ulong index = 0; index < kept; index++)
        {
            array.TryGet(array.Older(newest, kept - 1 - index), out ReadOnlySpan<byte> element);
            target.Set(index, element);
        }

        target.Cursor = kept;
    }
}
