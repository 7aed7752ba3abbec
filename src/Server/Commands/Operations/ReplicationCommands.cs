using RespLru.Blocking;
using RespLru.Engine;
using RespLru.Protocol;
using RespLru.Values;
using static RespLru.Engine.CommandTraits;
using static RespLru.Engine.KeySpec;

namespace RespLru.Commands.Operations;

/// <summary>The replies of a primary that has no replicas and no append-only file.</summary>
internal sealed class ReplicationCommands(BlockedClients blocked)
{
    private const CommandTraits Topology = Admin | NoScript | Stale;

    public static CommandFamily Family => new("server", AclCategories.None,
    [
        new("role", "2.8.12", 1, NoScript | AnyState | Fast, NoKeys, "",
            "Says that this is a primary with no replicas.", Role)
        { Subjects = AclCategories.Admin | AclCategories.Dangerous },
        new("replicaof", "5.0.0", 3, Topology | NoAsyncLoading, NoKeys, "NO ONE",
            "Stays a primary. Any host is refused.", ReplicaOf),
        new("slaveof", "1.0.0", 3, Topology | NoAsyncLoading, NoKeys, "NO ONE", "An older name for REPLICAOF.",
            ReplicaOf),
        new("failover", "6.2.0", -1, Topology, NoKeys, "[ABORT]", "Is refused, since there are no replicas.",
            context => throw new CommandException(context.Count == 2 && context.Is(1, "abort"u8)
                ? "ERR No failover in progress."
                : "ERR FAILOVER requires connected replicas.")),
    ]);

    public CommandFamily WaitFamily => new("generic", AclCategories.Connection,
    [
        new("wait", "3.0.0", 3, CommandTraits.Blocking, NoKeys, "numreplicas timeout",
            "Gives 0, after the time-out if any replica is asked for.",
            context => WaitForReplicas(context, context.Integer(1), reply => reply.Integer(0))),
        new("waitaof", "7.2.0", 4, CommandTraits.Blocking, NoKeys, "numlocal numreplicas timeout",
            "Gives two zeros, after the time-out if any replica is asked for.", WaitForLogs),
    ]);

    private static void Role(CommandContext context)
    {
        context.Reply.Array(3);
        context.Reply.Bulk("master");
        context.Reply.Integer(0);
        context.Reply.Array(0);
    }

    private static void ReplicaOf(CommandContext context)
    {
        if (!context.Is(1, "no"u8) || !context.Is(2, "one"u8))
        {
            throw new CommandException("ERR RespLru cannot be a replica");
        }

        context.Reply.Ok();
    }

    private void WaitForLogs(CommandContext context)
    {
        bool wantsLocal = context.Integer(1, 0, 1) == 1;
        long replicas = context.NonNegative(2);
        _ = context.DeadlineFromMilliseconds(3);
        if (wantsLocal)
        {
            throw new CommandException("ERR WAITAOF cannot be used when numlocal is set but appendonly is disabled.");
        }

        WaitForReplicas(context, replicas, reply => reply.ArrayOf([0L, 0L], reply.Integer));
    }

    private void WaitForReplicas(CommandContext context, long replicas, Action<ReplyWriter> answer)
    {
        long deadline = context.DeadlineFromMilliseconds(context.Count - 1);
        if (replicas <= 0
            || !blocked.TryBlock(context, new BlockOn(0, 0, ValueKind.String, deadline) { TimeoutReply = answer }))
        {
            answer(context.Reply);
        }
    }
}
