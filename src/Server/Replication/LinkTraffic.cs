using RespLru.Engine;

namespace RespLru.Replication;

/// <summary>Counts the bytes from this server's primary and to its replicas. Connections do the counting.</summary>
internal sealed class LinkTraffic
{
    private readonly Func<IEnumerable<Client>> _links;

    // What connections that have gone had counted, less all that had been counted at the last reset.
    private (long Received, long Sent) _carried;

    public LinkTraffic(Func<IEnumerable<Client>> links, ServerEvents events)
    {
        _links = links;
        events.ClientReset += client => _carried = Add(_carried, client);
        events.StatsReset += () => _carried = (_carried.Received - Total.Received, _carried.Sent - Total.Sent);
    }

    public (long Received, long Sent) Total => _links().Aggregate(_carried, Add);

    private static (long Received, long Sent) Add((long Received, long Sent) sum, Client client) =>
        client.Role == ClientRole.Primary ? (sum.Received + client.Connection!.BytesReceived, sum.Sent)
        : client.IsReplica ? (sum.Received, sum.Sent + client.Connection!.BytesSent)
        : sum;
}
