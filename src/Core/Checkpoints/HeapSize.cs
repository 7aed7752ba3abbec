namespace RespLru.Checkpoints;

/// <summary>What arrays take on a 64-bit managed heap, in bytes.</summary>
internal static class HeapSize
{
    private const int ArrayHeader = 24;

    public static long OfArray(long contentBytes) => Align(ArrayHeader + contentBytes);

    private static long Align(long size) => (size + 7) & ~7L;
}
