namespace RespLru.Configuration;

/// <summary>When the append-only log is forced to disk.</summary>
internal enum AppendFsync
{
    /// <summary>About once a second, in the background.</summary>
    EverySec,

    /// <summary>Before any reply.</summary>
    Always,

    /// <summary>When the system chooses.</summary>
    No,
}
