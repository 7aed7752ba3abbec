using RespLru.Engine;
using RespLru.Persistence;
using RespLru.Protocol;
using static RespLru.Engine.CommandTraits;
using static RespLru.Engine.KeySpec;

namespace RespLru.Commands.Saving;

/// <summary>Commands that write the snapshot file.</summary>
internal sealed class SaveCommands(Snapshots snapshots, Dispatcher dispatcher)
{
    private const CommandTraits Saving = Admin | NoScript | NoAsyncLoading;

    public CommandFamily Family => new("server", AclCategories.None,
    [
        new("save", "1.0.0", 1, Saving | NoMulti, NoKeys, "", "Writes a snapshot while every client waits.", Save),
        new("bgsave", "1.0.0", -1, Saving, NoKeys, "[SCHEDULE]",
            "Writes a snapshot of this moment while clients go on.", SaveInBackground),
        new("lastsave", "1.0.0", 1, AnyState | Fast, NoKeys, "",
            "Gives the Unix time of the last snapshot, or of the server's start.",
            context => context.Reply.Integer(snapshots.LastSaveTime))
        { Subjects = AclCategories.Admin | AclCategories.Dangerous },
    ]);

    private void Save(CommandContext context)
    {
        RequireIdle();
        try
        {
            snapshots.Save();
        }
        catch (IOException failure)
        {
            throw new CommandException("ERR " + ReplyText.FromUnicode(failure.Message));
        }

        context.Reply.Ok();
    }

    private void SaveInBackground(CommandContext context)
    {
        if (context.Count > 2 || (context.Count == 2 && !context.Is(1, "schedule"u8)))
        {
            throw Errors.Syntax();
        }

        RequireIdle();
        if (context.Client.Transaction is null)
        {
            snapshots.SaveInBackground();
            context.Reply.Status("Background saving started");
        }
        else
        {
            // No snapshot may hold half of a transaction.
            dispatcher.AfterCommand(snapshots.SaveInBackground);
            context.Reply.Status("Background saving scheduled");
        }
    }

    private void RequireIdle()
    {
        if (snapshots.IsSavingInBackground)
        {
            throw new CommandException("ERR Background save already in progress");
        }
    }
}
