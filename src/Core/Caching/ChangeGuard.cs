using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;

namespace RespLru.Caching;

/// <summary>Counts the changes to a cache, and notices most cases of two threads making one at the same time.</summary>
/// <remarks>
/// The version is odd while a change is under way. An atomic instruction would catch every overlap, but it would cost
/// about as much as the rest of a hit, so plain reads and writes are used and a very close race can go unnoticed.
/// </remarks>
internal struct ChangeGuard
{
    private int _version;

    public readonly int Version => _version;

    /// <summary>Starts a change, and returns what <see cref="End"/> needs.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Begin()
    {
        int version = _version + 1;
        if ((version & 1) == 0)
        {
            ThrowForSharedUse();
        }

        Volatile.Write(ref _version, version);
        return version;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void End(int begun)
    {
        if (Volatile.Read(ref _version) != begun)
        {
            ThrowForSharedUse();
        }

        Volatile.Write(ref _version, begun + 1);
    }

    [DoesNotReturn]
    public static void ThrowForSharedUse() => throw new InvalidOperationException(
        "Two threads used this cache at once, and even a read changes it. Use ConcurrentCache, or a lock.");
}
