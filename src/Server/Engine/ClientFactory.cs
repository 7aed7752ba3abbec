using RespLru.Configuration;
using RespLru.Engine.Statistics;
using RespLru.Protocol;
using RespLru.Storage;

namespace RespLru.Engine;

/// <summary>Makes clients of every role.</summary>
internal sealed class ClientFactory(
    ServerSettings settings, Keyspace keyspace, BufferPool buffers, ServerClock clock, ServerEvents events,
    ServerStats stats, ClientList clients, EffectStream effects)
{
    /// <summary>One that has a connection is given an ID, and joins the list of clients.</summary>
    public Client Create(ClientRole role, IConnection? connection = null)
    {
        var reply = new ReplyWriter(buffers, stats.ErrorWritten);
        var client = new Client(role, connection, reply, settings, keyspace, effects, clients, events)
        {
            Id = connection is null ? 0 : clients.NextId(),
            CreatedAt = clock.UnixMilliseconds,
            LastActive = clock.UnixMilliseconds,
        };
        if (connection is not null)
        {
            clients.Add(client);
        }

        return client;
    }
}
