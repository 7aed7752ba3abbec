using RespLru.Engine;
using RespLru.Protocol;
using RespLru.Transactions;
using static RespLru.Engine.CommandTraits;
using static RespLru.Engine.KeySpec;

namespace RespLru.Commands.Connections;

/// <summary>MULTI and WATCH. The dispatcher does the queueing, so no other handler knows of them.</summary>
internal sealed class TransactionCommands(WatchedKeys watches, Dispatcher dispatcher)
{
    private const CommandTraits Control = NoScript | AnyState | Fast | AllowBusy;

    public CommandFamily Family => new("transactions", AclCategories.Transaction,
    [
        new("multi", "1.2.0", 1, Control | NotQueued, NoKeys, "", "Starts to queue commands.", Multi),
        new("exec", "1.2.0", 1, NoScript | AnyState | SkipSlowlog | NotQueued | RunsQueue | EndsTransaction, NoKeys, "",
            "Runs the queued commands as one, unless a watched key has changed.", Exec)
        { TraitsOfRequest = static context => context.Command.Traits | (context.Client.Transaction?.Traits ?? 0) },
        new("discard", "2.0.0", 1, Control | NotQueued | EndsTransaction, NoKeys, "", "Drops the queued commands.",
            Discard),
        new("watch", "2.2.0", -2, Control | NotQueued, AllKeys(KeyUse.ReadsOnly), "key [key ...]",
            "Makes the next EXEC fail if a key changes first.", Watch),
        new("unwatch", "2.2.0", 1, Control, NoKeys, "", "Ends all watches.", Unwatch),
    ]);

    private static void Multi(CommandContext context)
    {
        context.Client.Transaction = context.Client.Transaction is null
            ? new Transaction()
            : throw new CommandException("ERR MULTI calls can not be nested");
        context.Reply.Ok();
    }

    private void Exec(CommandContext context)
    {
        Transaction transaction = context.Client.Transaction ?? throw new CommandException("ERR EXEC without MULTI");
        try
        {
            if (transaction.HasFailed)
            {
                context.Reply.Error("EXECABORT Transaction discarded because of previous errors.");
            }
            else if (!watches.Holds(context.Client))
            {
                context.Reply.NullArray();
            }
            else
            {
                watches.Unwatch(context.Client);
                context.Reply.Array(transaction.Queued.Count);
                foreach ((Command command, Request request) in transaction.Queued)
                {
                    dispatcher.Call(context.Client, request, command);
                }
            }
        }
        finally
        {
            context.Client.EndTransaction();
        }
    }

    private static void Discard(CommandContext context)
    {
        _ = context.Client.Transaction ?? throw new CommandException("ERR DISCARD without MULTI");
        context.Client.EndTransaction();
        context.Reply.Ok();
    }

    private void Watch(CommandContext context)
    {
        if (context.Client.Transaction is not null)
        {
            throw new CommandException("ERR WATCH inside MULTI is not allowed");
        }

        for (int i = 1; i < context.Count; i++)
        {
            watches.Watch(context.Client, context[i]);
        }

        context.Reply.Ok();
    }

    private void Unwatch(CommandContext context)
    {
        watches.Unwatch(context.Client);
        context.Reply.Ok();
    }
}
