using RespLru.Commands;
using RespLru.Protocol;
using RespLru.Runtime;

namespace RespLru.Testing;

/// <summary>
/// The client behind <see cref="RespLruServer.Execute"/>. It has no socket, so no fault or pause stops it.
/// </summary>
internal sealed class DirectClient(ServerState server) : ServerModule, IServerModule<DirectClient>
{
    private Client _client = new(server);

    public static DirectClient Create(ServerState server) => new(server);

    public Reply Execute(Request request)
    {
        Command? command = CommandTable.Default.Find(request);
        if (command is not null && NeedsConnection(command))
        {
            throw new InvalidOperationException($"{ReceivedCommand.NameOf(command)} needs a real connection.");
        }

        server.Dispatcher.BeginInput(_client);
        server.Dispatcher.Dispatch(_client, request, command);
        ReadOnlySpan<byte> bytes = _client.Reply.Output.Pending;
        Reply reply = Reply.Parse(ref bytes);
        _client.Reply.Output.Clear();
        _client = _client.IsClosing ? new Client(server) : _client;
        return reply;
    }

    /// <summary>Does <see cref="RespLruServer.Reset"/>, and goes back to database 0, outside any transaction.</summary>
    public void ResetServer()
    {
        _client.Reset();
        server.Keyspace.Flush(null);
        Execute("SCRIPT"u8, "FLUSH"u8);
        Execute("FUNCTION"u8, "FLUSH"u8);
        Execute("CLIENT"u8, "UNPAUSE"u8);
        server.Keyspace.RestartRandom();
        server.ResetStats();
    }

    private static bool NeedsConnection(Command command) => command.IsSubscription
        || command.Name is "monitor" or "sync" or "replconf" or "hello" or "client|reply" or "client|tracking";

    private void Execute(ReadOnlySpan<byte> command, ReadOnlySpan<byte> subcommand) =>
        Execute(Request.From([command.ToArray(), subcommand.ToArray()]));
}
