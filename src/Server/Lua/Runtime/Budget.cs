using System.Runtime.CompilerServices;

namespace RespLru.Lua.Runtime;

/// <summary>What a <see cref="LuaState"/> needs from whoever runs it.</summary>
internal interface ILuaHost
{
    long MemoryLimitBytes { get; }

    /// <summary>
    /// Called now and then while a script runs. Throws <see cref="ScriptAbortedException"/> to end it.
    /// </summary>
    void Poll();

    /// <summary>Reports the objects that the host keeps between scripts.</summary>
    void VisitRoots(MemoryCensus census);
}

/// <summary>
/// Keeps a script interruptible and its memory bounded.
/// <para>
/// Every loop and call, and every library function in proportion to its work, spends steps. Each few thousand steps
/// come to a checkpoint, which polls the host and looks at how much this thread has allocated. Most of that is
/// garbage, so it is only an upper bound: when the bound passes the limit, a census finds what is really alive.
/// Small allocations thus need no bookkeeping. One that a script can make large calls <see cref="Reserve"/> first.
/// </para>
/// </summary>
internal sealed class Budget(LuaState state, ILuaHost host)
{
    public const string OutOfMemory = "not enough memory";

    private const int StepsPerCheckpoint = 4096;
    private const int BytesPerStep = 64;

    /// <summary>A script that lives near the limit may pass it by this fraction, so that censuses stay rare.</summary>
    private const int SlackDivisor = 8;

    private long _steps = StepsPerCheckpoint;
    private long _liveBytes;
    private long _allocatedAtCensus = GC.GetAllocatedBytesForCurrentThread();
    private int _censusCount;

    public long LimitBytes => host.MemoryLimitBytes;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Spend(long steps = 1)
    {
        if ((_steps -= steps) < 0)
        {
            Checkpoint(0);
        }
    }

    /// <summary>Spends the steps for reading or copying so many bytes.</summary>
    public void SpendBytes(long count) => Spend(count / BytesPerStep);

    /// <summary>Ends the script unless it has room for an array of so many bytes.</summary>
    public void Reserve(long bytes)
    {
        if ((_steps -= bytes / BytesPerStep) < 0)
        {
            Checkpoint(bytes);
        }
    }

    /// <summary>Counts the bytes that scripts can reach now.</summary>
    public long TakeCensus()
    {
        var census = new MemoryCensus(++_censusCount);
        state.VisitRoots(census);
        host.VisitRoots(census);
        _liveBytes = census.Finish();
        _allocatedAtCensus = GC.GetAllocatedBytesForCurrentThread();
        return _liveBytes;
    }

    private void Checkpoint(long wantedBytes)
    {
        _steps = StepsPerCheckpoint;
        host.Poll();

        long limit = LimitBytes;
        long allocated = GC.GetAllocatedBytesForCurrentThread() - _allocatedAtCensus;
        bool mayBeOver = allocated + wantedBytes > Math.Max(limit - _liveBytes, limit / SlackDivisor);
        if (wantedBytes > Array.MaxLength || (mayBeOver && TakeCensus() + wantedBytes > limit))
        {
            throw new ScriptAbortedException(OutOfMemory);
        }
    }
}
