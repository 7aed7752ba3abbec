using RespLru.Configuration;
using RespLru.Engine;
using RespLru.Replication;
using RespLru.Text;
using static RespLru.Engine.CommandTraits;
using static RespLru.Engine.KeySpec;

namespace RespLru.Commands.Replication;

/// <summary>The commands that a replica and its primary send each other.</summary>
internal sealed class SyncCommands
{
    private const CommandTraits StartsStream = Admin | NoScript | NoAsyncLoading | NoMulti | NeedsConnection;

    private readonly ReplicationParts _replication;
    private readonly Dictionary<Client, ReplicaRequest> _requests = [];

    public SyncCommands(ReplicationParts replication, ServerEvents events)
    {
        _replication = replication;
        events.ClientReset += client => _requests.Remove(client);
    }

    public CommandFamily Family => new("server", AclCategories.None,
    [
        new("sync", "1.0.0", 1, StartsStream, NoKeys, "", "Sends a snapshot, and then every change.",
            context => Start(context, acknowledges: false, position: null)),
        new("psync", "2.8.0", -3, StartsStream, NoKeys, "replicationid offset [FAILOVER]",
            "Sends a replica what it lacks, from the backlog or as a snapshot, and then every change.", PartialSync),
        new("replconf", "3.0.0", -1, Admin | NoScript | AnyState | AllowBusy | NeedsConnection, NoKeys,
            "[option value [option value ...]]", "Carries a replica's options and acknowledgements.", Configure),
    ]);

    private static ReplicaRequest Apply(CommandContext context, int option, ReplicaRequest request)
    {
        int value = option + 1;
        return context.Text(option).ToUpperInvariant() switch
        {
            "LISTENING-PORT" => request with { Port = (int)context.Integer(value, 0, ushort.MaxValue) },
            "IP-ADDRESS" => ServerAddress.IsValidHost(context.Text(value))
                ? request with { Host = context.Text(value) }
                : throw new CommandException("ERR REPLCONF ip-address provided by replica instance is not a host"),
            "CAPA" when context.Is(value, "eof"u8) => request with { KnowsEndMark = true },
            "CAPA" when context.Is(value, "psync2"u8) => request with { KnowsBranches = true },
            "CAPA" => request,
            "RDB-ONLY" => request with { WantsSnapshotOnly = context.Integer(value, 0, 1) == 1 },
            "RDB-FILTER-ONLY" => context[value].IsEmpty || context.Is(value, "functions"u8)
                ? request with { WantsKeys = false }
                : throw new CommandException($"ERR Unsupported rdb-filter-only option: {Errors.Quote(context[value])}"),
            _ => throw new CommandException($"ERR Unrecognized REPLCONF option: {Errors.Quote(context[option])}"),
        };
    }

    private void Configure(CommandContext context)
    {
        if (context.Count % 2 == 0)
        {
            throw Errors.Syntax();
        }

        // These two are never answered.
        if (context.Count > 1 && context.Is(1, "ack"u8))
        {
            Acknowledge(context);
            return;
        }

        if (context.Count > 1 && context.Is(1, "getack"u8))
        {
            _replication.Link.Connection?.AcknowledgeSoon();
            return;
        }

        ReplicaRequest request = _requests.GetValueOrDefault(context.Client) ?? new ReplicaRequest();
        for (int i = 1; i < context.Count; i += 2)
        {
            request = Apply(context, i, request);
        }

        _requests[context.Client] = request;
        context.Reply.Ok();
    }

    private void Acknowledge(CommandContext context)
    {
        if (context.Client.OutputSource is Replica replica && IntegerText.TryParse(context[2], out long applied))
        {
            long synced = context.Count > 4 && context.Is(3, "fack"u8)
                && IntegerText.TryParse(context[4], out long offset) ? offset : -1;
            _replication.Replicas.Acknowledge(replica, applied, synced);
        }
    }

    private void PartialSync(CommandContext context)
    {
        // The replica names the first byte that it wants, counting from 1.
        string id = context.Text(1);
        long offset = Math.Max(context.Integer(2), 0) - 1;
        if (context.Count > 3 && context.Is(3, "failover"u8) && context.Client is { IsReplica: false, MayWait: true })
        {
            TakeOver(id);
        }

        Start(context, acknowledges: true, id == "?" ? null : new ReplicationPosition(id, offset));
    }

    private void TakeOver(string id)
    {
        if (_replication.Role.Primary is null)
        {
            throw new CommandException("ERR PSYNC FAILOVER can't be sent to a master.");
        }

        if (id != _replication.Stream.Id)
        {
            throw new CommandException("ERR PSYNC FAILOVER replid must match my replid.");
        }

        if (!_replication.Failover.IsRunning)
        {
            _replication.Role.Promote();
        }
    }

    private void Start(CommandContext context, bool acknowledges, ReplicationPosition? position)
    {
        if (context.Client is { IsReplica: true } or { MayWait: false })
        {
            return;
        }

        if (_replication.Failover.IsRunning)
        {
            throw new CommandException("NOMASTERLINK Can't SYNC while failing over");
        }

        if (_replication.Role.Primary is not null && _replication.Link.State != LinkState.Up)
        {
            throw new CommandException("NOMASTERLINK Can't SYNC while not connected with my master");
        }

        ReplicaRequest request = _requests.GetValueOrDefault(context.Client) ?? new ReplicaRequest();
        _replication.Replicas.Add(context.Client, request with { Acknowledges = acknowledges }, position);
    }
}
