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
/// <para>
/// <see cref="BytesInUse"/> starts from the last census, so reading it walks nothing. To keep it near the truth, a
/// census is also due once as much has been allocated as the last one found. Allocation therefore pays for the walks,
/// as it does in a garbage collector.
/// </para>
/// </summary>
internal sealed class Budget(LuaState state, ILuaHost host)
{
    public const string OutOfMemory = "not enough memory";

    private const int StepsPerCheckpoint = 4096;
    private const int BytesPerStep = 64;

    /// <summary>A script that lives near the limit may pass it by this fraction, so that censuses stay rare.</summary>
    private const int SlackDivisor = 8;

    // However little is alive, a census is not due before so much has been allocated. One between scripts comes sooner,
    // because it has none of a script's own values to walk.
    private const long MinBytesForCensusInScript = 2 << 20;
    private const long MinBytesForCensusAtRest = 256 << 10;

    private long _steps = StepsPerCheckpoint;
    private long _liveBytes;
    private long _allocatedAtCensus = ThreadAllocated;
    private int _censusCount;

    /// <summary>The thread's total when the present work began, or null between scripts.</summary>
    private long? _allocatedAtWork;

    /// <summary>Whether the last census was taken between scripts, and so counted only what the host keeps.</summary>
    private bool _wasCensusAtRest;

    /// <summary>
    /// What the last census found, and whatever the running script has allocated since, garbage or not. What earlier
    /// scripts allocated is left out, since nearly all of it went when they ended.
    /// </summary>
    public long BytesInUse =>
        _liveBytes + (_allocatedAtWork is { } start ? ThreadAllocated - Math.Max(start, _allocatedAtCensus) : 0);

    public long LimitBytes => host.MemoryLimitBytes;

    private static long ThreadAllocated => GC.GetAllocatedBytesForCurrentThread();

    /// <summary>
    /// The host is about to compile or run scripts, so what the thread allocates is Lua's until the result is disposed.
    /// </summary>
    public Work BeginWork()
    {
        _allocatedAtWork = ThreadAllocated;
        return new Work(this);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Spend(long steps = 1)
    {
        if ((_steps -= steps) < 0)
        {
            Checkpoint(0);
        }
    }

    /// <summary>Spends without stopping. False means that the next <see cref="Spend"/> is a checkpoint.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TrySpend(int steps) => (_steps -= steps) >= 0;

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
        (_allocatedAtCensus, _wasCensusAtRest) = (ThreadAllocated, _allocatedAtWork is null);
        return _liveBytes;
    }

    private void Checkpoint(long wantedBytes)
    {
        _steps = StepsPerCheckpoint;
        host.Poll();

        long limit = LimitBytes;
        long allocated = ThreadAllocated - _allocatedAtCensus;
        bool mayBeOver = allocated + wantedBytes > Math.Max(limit - _liveBytes, limit / SlackDivisor);
        bool isDue = allocated > Math.Max(_liveBytes, MinBytesForCensusInScript);
        if (wantedBytes > Array.MaxLength || ((mayBeOver || isDue) && TakeCensus() + wantedBytes > limit))
        {
            throw new ScriptAbortedException(OutOfMemory);
        }
    }

    private void EndWork()
    {
        _allocatedAtWork = null;
        if (!_wasCensusAtRest || ThreadAllocated - _allocatedAtCensus > Math.Max(_liveBytes, MinBytesForCensusAtRest))
        {
            TakeCensus();
        }
    }

    /// <summary>To be disposed once the host has dropped whatever it does not keep of a script.</summary>
    public readonly struct Work(Budget budget) : IDisposable
    {
        public void Dispose() => budget.EndWork();
    }
}
