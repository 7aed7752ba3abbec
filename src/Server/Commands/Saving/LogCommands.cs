using RespLru.Engine;
using RespLru.Persistence;
using RespLru.Protocol;
using static RespLru.Engine.CommandTraits;
using static RespLru.Engine.KeySpec;

namespace RespLru.Commands.Saving;

/// <summary>Commands that rewrite or reload the append-only log.</summary>
internal sealed class LogCommands(AppendOnlyLog log, SnapshotData data, EffectStream effects)
{
    public CommandFamily Family => new("server", AclCategories.None,
    [
        new("bgrewriteaof", "1.0.0", 1, Admin | NoScript | NoAsyncLoading, NoKeys, "",
            "Replaces the append-only log with a short one, while clients go on.", Rewrite),
        new("debug|loadaof", "1.0.0", 2, Admin | NoScript | AnyState | Debug | NoMulti, NoKeys, "",
            "Empties the server and loads the append-only log.", Reload),
    ]);

    private void Rewrite(CommandContext context)
    {
        if (log.IsRewriting)
        {
            throw new CommandException("ERR Background append only file rewriting already in progress");
        }

        if (context.Client.Transaction is not null)
        {
            // No base may hold half of a transaction.
            log.ScheduleRewrite();
            context.Reply.Status("Background append only file rewriting scheduled");
        }
        else
        {
            context.Reply.Status(log.Rewrite() is { } failure
                ? throw new CommandException(
                    "ERR Can't execute an AOF background rewriting: " + ReplyText.FromUnicode(failure))
                : "Background append only file rewriting started");
        }
    }

    private void Reload(CommandContext context)
    {
        long changes = data.Keyspace.ChangeCount;
        try
        {
            log.Reload();
        }
        catch (IOException error)
        {
            throw new CommandException("ERR " + ReplyText.FromUnicode(error.Message));
        }
        finally
        {
            if (data.Keyspace.ChangeCount != changes)
            {
                effects.ReplaceAllData(data, EffectTargets.Replicas);
            }
        }

        context.Reply.Ok();
    }
}
