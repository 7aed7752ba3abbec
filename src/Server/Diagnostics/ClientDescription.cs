using RespLru.Engine;
using RespLru.Protocol;
using RespLru.PubSub;
using RespLru.Storage;
using RespLru.Tracking;
using RespLru.Transactions;

namespace RespLru.Diagnostics;

/// <summary>A client's line in CLIENT LIST.</summary>
internal sealed class ClientDescription(
    Keyspace keyspace, Subscriptions subscriptions, ClientTracking tracking, WatchedKeys watches)
{
    public long AgeSeconds(Client client) => Math.Max(0, keyspace.Now - client.CreatedAt) / 1000;

    /// <summary>The bytes that its buffers and its queued commands hold.</summary>
    public static long MemoryOf(Client client) =>
        (client.Connection?.InputBytes ?? 0) + client.Reply.Output.Capacity + (client.Transaction?.QueuedBytes ?? 0);

    public string Line(Client client)
    {
        IConnection? connection = client.Connection;
        OutputBuffer output = client.Reply.Output;
        Tracker? tracker = tracking.Find(client);
        long idleSeconds = Math.Max(0, keyspace.Now - client.LastActive) / 1000;
        int watched = watches.CountFor(client);
        int argumentBytes = client.IsExecuting ? client.Context.Request.ByteCount : 0;
        bool waitsToSend = connection?.WaitsToSend ?? false;

        // One thread serves every client. Replicas share the stream that they are sent, and others share nothing.
        bool isBefore8 = client.Context.Settings.RedisVersion.IsBefore8;
        string sharing = isBefore8 ? ""
            : $" omem-shared={client.OutputSource?.OwedBytes ?? 0}"
                + $" omem-unshared={(client.IsReplica ? 0 : client.OutputBytes)}";
        string traffic = isBefore8 ? ""
            : $" io-thread=0 tot-net-in={connection?.BytesReceived ?? 0} tot-net-out={connection?.BytesSent ?? 0}"
                + $" tot-cmds={client.CallCount} read-events={client.ReadCount}"
                + $" avg-pipeline-len-sum={client.RequestCount} avg-pipeline-len-cnt={client.PipelineCount}";

        // Buffers are pooled and are not kept between requests, so qbuf-free, rbp and oll have nothing to count.
        return FormattableString.Invariant($"""
            id={client.Id} addr={client.RemoteAddress} laddr={client.LocalAddress} fd={connection?.Descriptor ?? -1}
            name={client.Name} age={AgeSeconds(client)} idle={idleSeconds}
            flags={Flags(client, tracker)} db={client.Database.Number}
            sub={subscriptions.Channels.CountFor(client)}
            psub={subscriptions.Patterns.CountFor(client)}
            ssub={subscriptions.ShardChannels.CountFor(client)}
            multi={client.Transaction?.Queued.Count ?? -1} watch={watched}
            qbuf={connection?.InputBytes ?? 0} qbuf-free=0 argv-mem={argumentBytes}
            multi-mem={client.Transaction?.QueuedBytes ?? 0} rbs={output.Capacity} rbp=0 obl={output.Length} oll=0
            omem={client.OutputSource?.OwedBytes ?? client.OutputBytes}{sharing} tot-mem={MemoryOf(client)}
            events={(waitsToSend ? "rw" : "r")}
            cmd={client.LastCommand?.Name ?? "NULL"}
            user={client.User?.Name ?? "(superuser)"} redir={tracker?.RedirectId ?? -1}
            resp={(client.Reply.IsResp3 ? 3 : 2)} lib-name={client.LibraryName} lib-ver={client.LibraryVersion}
            """).ReplaceLineEndings(" ") + traffic + "\n";
    }

    private string Flags(Client client, Tracker? tracker)
    {
        (char Letter, bool IsSet)[] flags =
        [
            ('O', client.Options.HasFlag(ClientOptions.Monitor)),
            ('S', client.IsReplica),
            ('M', client.Role == ClientRole.Primary),
            ('P', client.IsSubscriber),
            ('x', client.Transaction is not null),
            ('b', client.Suspension is not null),
            ('t', tracker is not null),
            ('R', tracker?.IsRedirectBroken == true),
            ('B', tracker?.Mode == TrackingMode.Broadcast),
            ('d', watches.HasChanged(client)),
            ('c', client.IsClosing),
            ('U', client.Connection?.SocketPath is not null),
            ('e', client.Options.HasFlag(ClientOptions.NoEvict)),
            ('T', client.Options.HasFlag(ClientOptions.NoTouch)),
        ];
        return string.Concat(flags.Where(flag => flag.IsSet).Select(flag => flag.Letter).DefaultIfEmpty('N'));
    }
}
