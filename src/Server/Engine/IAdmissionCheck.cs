namespace RespLru.Engine;

/// <summary>The order of the checks. It is Redis's, since a client sees only the first refusal.</summary>
internal enum AdmissionStage
{
    /// <summary>The command exists here, has the right number of words, and is enabled.</summary>
    Form,
    Authentication,

    /// <summary>The command may be used in a transaction, or from a script.</summary>
    Setting,
    Permissions,
    Slot,
    Role,
    Memory,

    /// <summary>Writes can be saved.</summary>
    Storage,

    /// <summary>The client is not a subscriber or a monitor, or may send this as one.</summary>
    Session,

    /// <summary>The server is not busy with a script, or shutting down.</summary>
    Availability,
    Pause,

    /// <summary>Faults that a test has injected.</summary>
    Fault,
}

/// <summary>The ways in which a command can come to be run. A check lists those that it applies to.</summary>
[Flags]
internal enum CallKinds
{
    None = 0,

    /// <summary>Sent over a connection, to be run at once or queued by MULTI.</summary>
    Sent = 1 << 0,

    /// <summary>The same, from the program that hosts the server.</summary>
    Embedded = 1 << 1,

    /// <summary>Taken from the queue by EXEC. It has been admitted once already, when it was queued.</summary>
    Queued = 1 << 2,

    /// <summary>Called by a script.</summary>
    Scripted = 1 << 3,

    /// <summary>An effect from a log or a primary. It has happened already, so little may refuse it.</summary>
    Replayed = 1 << 4,

    All = Sent | Embedded | Queued | Scripted | Replayed,
}

/// <summary>One reason to turn a command away unrun, or to make it wait.</summary>
internal interface IAdmissionCheck
{
    AdmissionStage Stage { get; }

    CallKinds AppliesTo { get; }

    Verdict Check(CommandContext context);
}

/// <summary>What a check decides. An error converts to a refusal, and null to <see cref="Pass"/>.</summary>
internal readonly struct Verdict
{
    // The empty string stands for Handled, so that a verdict fits in a register.
    private readonly string? _error;

    private Verdict(string? error) => _error = error;

    public static Verdict Pass => default;

    /// <summary>
    /// The command gets no reply now. The check has closed the client, or has suspended it with a clone of the request
    /// for <see cref="IConnection.RunHeld"/>. Only a <see cref="CallKinds.Sent"/> command can be treated so.
    /// </summary>
    public static Verdict Handled => new("");

    public bool Passes => _error is null;

    /// <summary>The error of a refusal, code first, or null.</summary>
    public string? Error => _error is "" ? null : _error;

    public static implicit operator Verdict(string? error) => new(error);
}
