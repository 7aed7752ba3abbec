using RespLru.Protocol;

namespace RespLru.Network;

/// <summary>What a <see cref="Connection"/> gives its bytes to: a client's requests, or a primary's stream.</summary>
internal interface IConnectionInput
{
    /// <summary>The bytes received that belong to no command run yet.</summary>
    long HeldBytes { get; }

    /// <summary>True in the middle of a large word, when a second read in the same turn pays.</summary>
    bool AwaitsLargeWord { get; }

    /// <inheritdoc cref="Poller.Receive"/>
    int Receive(Transport transport);

    /// <summary>Runs complete commands until there are none, or the client cannot go on.</summary>
    /// <exception cref="ProtocolException">The next frame is malformed.</exception>
    void RunCommands();

    /// <summary>The connection has been closed.</summary>
    void Release();
}
