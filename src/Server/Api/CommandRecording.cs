using System.Collections.Concurrent;
using RespLru.Engine;
using RespLru.Hosting;
using RespLru.Protocol;

namespace RespLru;

/// <summary>
/// The commands that clients send, refused ones too, until it is disposed. It keeps them all in memory.
/// </summary>
public sealed class CommandRecording : IDisposable
{
    private readonly ConcurrentQueue<ReceivedCommand> _commands = new();
    private readonly ServerThread _server;

    internal CommandRecording(ServerThread server)
    {
        _server = server;
        server.Invoke(parts => parts.Dispatcher.Received += Add);
    }

    /// <summary>Those so far, in order. A command is here before its reply is sent.</summary>
    public IReadOnlyList<ReceivedCommand> Commands => _commands.ToArray();

    /// <inheritdoc/>
    public void Dispose() => _server.InvokeIfRunning(parts => parts.Dispatcher.Received -= Add);

    private void Add(Client client, Request request, Command? command) =>
        _commands.Enqueue(new ReceivedCommand(client, request, command));
}
