using RespLru.Blocking;
using RespLru.Configuration;
using RespLru.Engine;
using RespLru.Protocol;
using RespLru.Replication;
using RespLru.Values;
using static RespLru.Engine.CommandTraits;
using static RespLru.Engine.KeySpec;

namespace RespLru.Commands.Replication;

/// <summary>Asking and changing who follows whom.</summary>
internal sealed class RoleCommands(ReplicationParts replication)
{
    private const CommandTraits Topology = Admin | NoScript | Stale;
    private const string Target = "<host port | NO ONE>";

    public CommandFamily Family => new("server", AclCategories.None,
    [
        new("role", "2.8.12", 1, NoScript | AnyState | Fast, NoKeys, "",
            "Says whether this is a primary or a replica, and who is at the other end.", Role)
        { Subjects = AclCategories.Admin | AclCategories.Dangerous },
        new("replicaof", "5.0.0", 3, Topology | NoAsyncLoading, NoKeys, Target,
            "Makes this server follow another, or makes it a primary.", ReplicaOf),
        new("slaveof", "1.0.0", 3, Topology | NoAsyncLoading, NoKeys, Target, "An older name for REPLICAOF.",
            ReplicaOf),
        new("failover", "6.2.0", -1, Topology, NoKeys, "[TO host port [FORCE]] [ABORT] [TIMEOUT milliseconds]",
            "Swaps roles with a replica, and loses no write.", FailOver),
    ]);

    private static (ServerAddress? Target, long Deadline, bool Force) ReadFailoverOptions(CommandContext context)
    {
        (ServerAddress? target, long deadline, bool force) = (null, Value.Never, false);
        for (int i = 1; i < context.Count; i++)
        {
            if (context.Is(i, "timeout"u8) && i + 1 < context.Count && deadline == Value.Never)
            {
                deadline = context.Integer(++i) > 0
                    ? context.DeadlineFromMilliseconds(i)
                    : throw new CommandException("ERR FAILOVER timeout must be greater than 0");
            }
            else if (context.Is(i, "to"u8) && i + 2 < context.Count && target is null)
            {
                target = new ServerAddress(context.Text(++i), int.CreateSaturating(context.Integer(++i)));
            }
            else
            {
                force = context.Is(i, "force"u8) && !force ? true : throw Errors.Syntax();
            }
        }

        return (target, deadline, force);
    }

    private void Role(CommandContext context)
    {
        ReplyWriter reply = context.Reply;
        if (replication.Role.Primary is { } primary)
        {
            LinkState state = replication.Link.State;
            reply.Array(5);
            reply.Bulk("slave");
            reply.Bulk(primary.Host);
            reply.Integer(primary.Port);
            reply.Bulk(state switch
            {
                LinkState.Down => "connect",
                LinkState.Connecting => "connecting",
                LinkState.Handshake => "handshake",
                LinkState.Up => "connected",
                _ => "sync",
            });
            reply.Integer(state == LinkState.Up ? replication.Stream.Offset : -1);
            return;
        }

        Replica[] online = [.. replication.Replicas.All.Where(replica => replica.IsOnline)];
        reply.Array(3);
        reply.Bulk("master");
        reply.Integer(replication.Stream.Offset);
        reply.Array(online.Length);
        foreach (Replica replica in online)
        {
            reply.Array(3);
            reply.Bulk(replica.Address.Host);
            reply.Bulk(replica.Address.Port);
            reply.Bulk(Math.Max(0, replica.AppliedOffset));
        }
    }

    private void ReplicaOf(CommandContext context)
    {
        context.RequireStandalone("ERR REPLICAOF not allowed in cluster mode.");
        if (replication.Failover.IsRunning)
        {
            throw new CommandException("ERR REPLICAOF not allowed while failing over.");
        }

        if (context.Client.IsReplica || context.Client.IsReplay)
        {
            throw new CommandException("ERR Command is not valid when client is a replica.");
        }

        if (context.Is(1, "no"u8) && context.Is(2, "one"u8))
        {
            replication.Role.Promote();
            context.Reply.Ok();
            return;
        }

        int port = (int)context.Integer(2, 0, ushort.MaxValue, "ERR Invalid master port");
        ServerAddress primary = ServerAddress.IsValidHost(context.Text(1))
            ? new ServerAddress(context.Text(1), port)
            : throw new CommandException("ERR Invalid master host");
        if (primary == replication.Role.Primary)
        {
            context.Reply.Status("OK Already connected to specified master");
            return;
        }

        replication.Role.Follow(primary);
        context.Reply.Ok();
    }

    private void FailOver(CommandContext context)
    {
        context.RequireStandalone("ERR FAILOVER not allowed in cluster mode. Use CLUSTER FAILOVER command instead.");
        Failover failover = replication.Failover;
        if (context.Count == 2 && context.Is(1, "abort"u8))
        {
            failover.Abort(failover.IsRunning
                ? "a client sent FAILOVER ABORT"
                : throw new CommandException("ERR No failover in progress."));
        }
        else
        {
            (ServerAddress? target, long deadline, bool force) = ReadFailoverOptions(context);
            if (FindObstacle(target, force && (target is null || deadline == Value.Never)) is { } error)
            {
                throw new CommandException(error);
            }

            failover.Start(target, deadline, force);
        }

        context.Reply.Ok();
    }

    private string? FindObstacle(ServerAddress? target, bool isForceIncomplete)
    {
        Replica[] replicas = [.. replication.Replicas.All];
        return replication.Failover.IsRunning ? "ERR FAILOVER already in progress."
            : replication.Role.Primary is not null ? "ERR FAILOVER is not valid when server is a replica."
            : replicas.Length == 0 ? "ERR FAILOVER requires connected replicas."
            : isForceIncomplete ? "ERR FAILOVER with force option requires both a timeout and target HOST and IP."
            : target is null ? null
            : Array.Find(replicas, replica => replica.Address == target) switch
            {
                null => "ERR FAILOVER target HOST and PORT is not a replica.",
                { IsOnline: false } => "ERR FAILOVER target replica is not online.",
                _ => null,
            };
    }
}
