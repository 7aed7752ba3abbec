namespace RespLru.Engine;

/// <summary>A command's flags, as COMMAND reports them. The checks before a call derive from these.</summary>
[Flags]
internal enum CommandTraits : long
{
    None = 0,

    /// <summary>May change data.</summary>
    Write = 1 << 0,

    /// <summary>Reads keys and changes nothing.</summary>
    ReadOnly = 1 << 1,

    /// <summary>May add data, so it is refused when out of memory.</summary>
    DenyOom = 1 << 2,

    Admin = 1 << 3,
    PubSub = 1 << 4,
    NoScript = 1 << 5,
    Blocking = 1 << 6,
    Loading = 1 << 7,
    Stale = 1 << 8,
    SkipMonitor = 1 << 9,
    SkipSlowlog = 1 << 10,
    Fast = 1 << 11,

    /// <summary>Runs before AUTH.</summary>
    NoAuth = 1 << 12,

    NoMandatoryKeys = 1 << 13,
    NoAsyncLoading = 1 << 14,

    /// <summary>Is refused inside MULTI.</summary>
    NoMulti = 1 << 15,

    /// <summary>Runs while a script is busy.</summary>
    AllowBusy = 1 << 16,

    /// <summary>Not reported. Waits during a pause of writes though it is no write: PUBLISH, PFCOUNT, EVAL.</summary>
    MayReplicate = 1 << 17,

    /// <summary>Not reported. Runs on a RESP2 connection that has subscriptions.</summary>
    AllowSubscribed = 1 << 18,

    /// <summary>Not reported. Runs at once inside MULTI.</summary>
    NotQueued = 1 << 19,

    /// <summary>Not reported. Needs <c>enable-debug-command</c>.</summary>
    Debug = 1 << 20,

    /// <summary>Not reported. Exists only with <c>test-commands yes</c>.</summary>
    TestOnly = 1 << 21,

    /// <summary>Not reported. Runs a script or a function, whose own calls are what read and write keys.</summary>
    RunsScript = 1 << 22,

    /// <summary>Not reported. Runs the queue of a transaction, so refusing it discards the transaction.</summary>
    RunsQueue = 1 << 23,

    /// <summary>Not reported. Frees the queue of a transaction, so it is allowed when memory has run out.</summary>
    EndsTransaction = 1 << 24,

    /// <summary>Not reported. Fails whenever writes do for want of a disk, so that health checks notice.</summary>
    ReportsHealth = 1 << 25,

    /// <summary>Not reported. Changes how a connection is answered, so the embedding program cannot send it.</summary>
    NeedsConnection = 1 << 26,

    /// <summary>Not reported. Its subcommands leave CLIENT CACHING in force for the next command.</summary>
    KeepsCachingChoice = 1 << 27,

    /// <summary>May use a slot that this node is importing, with no ASKING before it.</summary>
    Asking = 1L << 40,

    /// <summary>Not reported. Moves keys between nodes, so it runs on either end of a moving slot.</summary>
    MovesKeys = 1L << 41,

    /// <summary>What most commands that touch no data have.</summary>
    AnyState = Loading | Stale,
}
