namespace RespLru.Configuration;

/// <summary>Whose defaults apply to the directives that were not given.</summary>
internal enum DefaultSet
{
    RespLru,
    Redis,
}

/// <summary>The service manager to tell when the server is ready.</summary>
internal enum Supervisor
{
    Upstart,
    Systemd,
    Auto,
    No,
}

/// <summary>
/// The words of <c>shutdown-on-sigterm</c> and <c>shutdown-on-sigint</c>. They are SHUTDOWN's options.
/// </summary>
[Flags]
internal enum SignalShutdown
{
    Default = 0,
    Save = 1,
    NoSave = 2,
    Now = 4,
    Force = 8,
}
