using RespLru.Engine;
using RespLru.Protocol;

namespace RespLru.Testing;

/// <summary>Runs commands for the program that hosts the server. No fault or pause stops it.</summary>
internal sealed class DirectClient(CommandTable commands, Dispatcher dispatcher, ClientFactory clients)
{
    private Client? _client;

    /// <summary>Returns the reply, in RESP2.</summary>
    /// <exception cref="InvalidOperationException">The command needs a connection.</exception>
    public byte[] Execute(Request request)
    {
        Command? command = commands.Find(request);
        if (command is not null && (command.IsSubscription || command.Has(CommandTraits.NeedsConnection)))
        {
            throw new InvalidOperationException($"{command.Title} needs a real connection.");
        }

        _client = _client is { IsClosing: false } ? _client : clients.Create(ClientRole.Embedded);
        dispatcher.BeginInput(_client);
        dispatcher.Dispatch(_client, request, command);
        byte[] reply = _client.Reply.Output.Pending.ToArray();
        _client.Reply.Output.Clear();
        return reply;
    }

    /// <summary>Goes back to database 0, outside any transaction.</summary>
    public void Reset() => _client?.Reset();
}
