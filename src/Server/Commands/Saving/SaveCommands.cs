using RespLru.Persistence;
using RespLru.Protocol;
using static RespLru.Commands.CommandTraits;
using static RespLru.Commands.KeySpec;

namespace RespLru.Commands.Saving;

/// <summary>Commands that write the snapshot file.</summary>
internal static class SaveCommands
{
    private const CommandTraits Saving = Admin | NoScript | NoAsyncLoading;

    public static CommandFamily Family => new("server",
    [
        new("save", 1, Saving | NoMulti, NoKeys, "", "Writes a snapshot while every client waits.", Save),
        new("bgsave", -1, Saving, NoKeys, "[SCHEDULE]",
            "Writes a snapshot of this moment while clients go on.", SaveInBackground),
        new("lastsave", 1, AnyState | Fast, NoKeys, "",
            "Gives the Unix time of the last snapshot, or of the server's start.",
            context => context.Reply.Integer(context.Server.Module<Snapshots>().LastSaveTime)),
        new("bgrewriteaof", 1, Saving, NoKeys, "", "Gives an error, since there is no append-only log.",
            _ => throw new CommandException("ERR there is no append-only log to rewrite; BGSAVE writes a snapshot")),
    ]);

    private static void Save(CommandContext context)
    {
        try
        {
            IdleSnapshots(context).Save();
        }
        catch (IOException failure)
        {
            throw new CommandException("ERR " + ReplyText.FromUnicode(failure.Message));
        }

        context.Reply.Ok();
    }

    private static void SaveInBackground(CommandContext context)
    {
        if (context.Count > 2 || (context.Count == 2 && !context.Is(1, "schedule"u8)))
        {
            throw Errors.Syntax();
        }

        Snapshots snapshots = IdleSnapshots(context);
        if (context.Client.Transaction is null)
        {
            snapshots.SaveInBackground();
            context.Reply.Status("Background saving started");
        }
        else
        {
            // No snapshot may hold half of a transaction.
            context.Server.Dispatcher.AfterCommand(snapshots.SaveInBackground);
            context.Reply.Status("Background saving scheduled");
        }
    }

    private static Snapshots IdleSnapshots(CommandContext context) =>
        context.Server.Module<Snapshots>() is { IsSavingInBackground: false } snapshots
            ? snapshots
            : throw new CommandException("ERR Background save already in progress");
}
