using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;

namespace RespLru.Storage;

/// <summary>Brings memory into the processor's cache before it is needed.</summary>
internal static unsafe class CacheLine
{
    public const int Bytes = 64;

    /// <summary>The address must be readable, or null.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Prefetch(void* address)
    {
        if (Sse.IsSupported)
        {
            Sse.Prefetch0(address);
        }
        else if (address != null)
        {
            // .NET has no prefetch instruction for ARM. A load whose result nothing waits for overlaps in the same way.
            _ = *(byte*)address;
        }
    }

    /// <summary>Takes any address, and so does nothing on a processor that can only load.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void PrefetchUnchecked(void* address)
    {
        if (Sse.IsSupported)
        {
            Sse.Prefetch0(address);
        }
    }
}
