namespace RespLru.Engine;

/// <summary>Who a client is. It decides which checks apply to its commands, and whether they may wait.</summary>
internal enum ClientRole
{
    /// <summary>A user at the other end of a socket. Only this one can block, subscribe or need a password.</summary>
    Connection,

    /// <summary>The calls of a running script, made on behalf of the client that sent it.</summary>
    Script,

    /// <summary>The program that hosts the server. No fault or pause stops it.</summary>
    Embedded,

    /// <summary>Effects that are read back from a log.</summary>
    LogReplay,

    /// <summary>Effects that a replica receives from its primary.</summary>
    Primary,
}
