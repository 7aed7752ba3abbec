using RespLru.Protocol;

namespace RespLru.Engine;

/// <summary>All that the engine, features and handlers may know of the way to a client.</summary>
internal interface IConnection
{
    /// <summary>From this size, copying a value costs enough for <see cref="ReplyUncopied"/> to pay.</summary>
    const int LargeValueBytes = 64 * 1024;

    /// <summary>True for loopback and Unix sockets.</summary>
    bool IsLocal { get; }

    /// <summary>A Unix socket's path, with one character for each byte, or null for TCP.</summary>
    string? SocketPath { get; }

    /// <summary>The client's end, as CLIENT LIST shows it and CLIENT KILL names it.</summary>
    string RemoteAddress { get; }

    /// <summary>The server's end, in the same form.</summary>
    string LocalAddress { get; }

    nint Descriptor { get; }

    /// <summary>The bytes received that belong to no command run yet.</summary>
    long InputBytes { get; }

    long BytesReceived { get; }

    long BytesSent { get; }

    /// <summary>True while replies wait for room in the socket.</summary>
    bool WaitsToSend { get; }

    /// <summary>True while its commands are on the stack, where a busy script may turn the loop again.</summary>
    bool IsRunning { get; }

    /// <summary>Has the waiting replies sent in this turn of the loop.</summary>
    void QueueSend();

    /// <summary>Has a client that was held up go on with its input in this turn.</summary>
    void QueueResume();

    /// <summary>Runs a command that a check held back.</summary>
    void RunHeld(Request request, Command command);

    /// <summary>
    /// Ends a command with a bulk reply that is sent straight from the value, where that is possible.
    /// </summary>
    void ReplyUncopied(ReadOnlySpan<byte> value);

    /// <summary>Sends nothing written from now on, until the result is disposed.</summary>
    IDisposable HoldOutput();

    /// <summary>Closes the client if too much waits to be sent to it, or has waited for too long.</summary>
    void EnforceOutputLimit();

    /// <summary>Frees the socket and the buffers of a closed client.</summary>
    void Release();
}
