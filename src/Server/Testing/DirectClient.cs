using RespLru.Engine;
using RespLru.Protocol;

namespace RespLru.Testing;

/// <summary>Runs commands for the program that hosts the server. No fault or pause stops it.</summary>
internal sealed class DirectClient(CommandTable commands, Dispatcher dispatcher, ClientFactory clients)
{
    private Client? _client;

    public bool IsInTransaction => _client?.Transaction is not null;

    public static bool NeedsConnection(Command command) =>
        command.IsSubscription || command.Has(CommandTraits.NeedsConnection);

    /// <summary>Returns the reply, in RESP2.</summary>
    /// <exception cref="InvalidOperationException">The command needs a connection.</exception>
    public byte[] Execute(Request request)
    {
        Command? command = commands.Find(request);
        if (command is not null && NeedsConnection(command))
        {
            throw new InvalidOperationException($"{command.Title} needs a real connection.");
        }

        Client client = Session();
        dispatcher.BeginInput(client);
        dispatcher.Dispatch(client, request, command);
        byte[] reply = client.Reply.Output.Pending.ToArray();
        client.Reply.Output.Clear();
        return reply;
    }

    /// <summary>Runs a command, and returns the first error anywhere in its reply, as among EXEC's, or null.</summary>
    public string? FirstErrorOf(Request request)
    {
        string? first = null;
        ReplyWriter reply = Session().Reply;
        reply.ErrorWritten += Note;
        Execute(request);
        reply.ErrorWritten -= Note;
        return first;

        void Note(string error) => first ??= error;
    }

    /// <summary>Goes back to database 0, outside any transaction.</summary>
    public void Reset() => _client?.Reset();

    private Client Session() =>
        _client = _client is { IsClosing: false } ? _client : clients.Create(ClientRole.Embedded);
}
