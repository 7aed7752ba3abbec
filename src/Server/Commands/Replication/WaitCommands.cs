using RespLru.Blocking;
using RespLru.Engine;
using RespLru.Replication;
using static RespLru.Engine.KeySpec;

namespace RespLru.Commands.Replication;

/// <summary>Waiting until a client's writes are on replicas, or on disk.</summary>
internal sealed class WaitCommands(Acknowledgements acknowledgements)
{
    public CommandFamily Family => new("generic", AclCategories.Connection,
    [
        new("wait", "3.0.0", 3, CommandTraits.Blocking, NoKeys, "numreplicas timeout",
            "Waits until so many replicas have this client's writes, and gives how many have.", Wait),
        new("waitaof", "7.2.0", 4, CommandTraits.Blocking, NoKeys, "numlocal numreplicas timeout",
            "Waits until this client's writes are on disk, here and on so many replicas.", WaitForLogs),
    ]);

    private void Wait(CommandContext context)
    {
        if (context.Settings.Replication.Primary is not null)
        {
            throw new CommandException(
                "ERR WAIT cannot be used with replica instances. Please also note that since Redis 4.0 if a replica is "
                + "configured to be writable (which is not the default) writes to replicas are just local and are not "
                + "propagated.");
        }

        acknowledgements.WaitForReplicas(context, context.Integer(1), context.DeadlineFromMilliseconds(2));
    }

    private void WaitForLogs(CommandContext context)
    {
        bool wantsLocal = context.Integer(1, 0, 1) == 1;
        long replicas = context.NonNegative(2);
        long deadline = context.DeadlineFromMilliseconds(3);
        if (context.Settings.Replication.Primary is not null)
        {
            throw new CommandException(
                "ERR WAITAOF cannot be used with replica instances. Please also note that writes to replicas are just "
                + "local and are not propagated.");
        }

        acknowledgements.WaitForLogs(context, wantsLocal, replicas, deadline);
    }
}
