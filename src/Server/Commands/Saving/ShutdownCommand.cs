using RespLru.Engine;
using RespLru.Persistence;
using RespLru.Scripting;
using static RespLru.Engine.CommandTraits;

namespace RespLru.Commands.Saving;

/// <summary>SHUTDOWN. It does not wait for replicas, so there is never one to abort.</summary>
internal sealed class ShutdownCommand(Snapshots snapshots, AppendOnlyLog log, ScriptSupervisor supervisor)
{
    [Flags]
    private enum Options
    {
        None = 0,
        NoSave = 1,
        Save = 2,
        Now = 4,
        Force = 8,
        Abort = 16,
    }

    public CommandFamily Family => new("server", AclCategories.None,
    [
        new("shutdown", "1.0.0", -1, Admin | NoScript | AnyState | NoMulti | AllowBusy, KeySpec.NoKeys,
            "[NOSAVE | SAVE] [NOW] [FORCE] [ABORT]", "Stops the server, after a snapshot if a schedule is set.",
            Shutdown)
        { LaterOptions = [LaterOption.Keywords("7.0.0", "NOW", "FORCE", "ABORT")] },
    ]);

    private void Shutdown(CommandContext context)
    {
        Options options = Parse(context);
        if (options == Options.Abort)
        {
            throw new CommandException("ERR No shutdown in progress.");
        }

        if (supervisor.Running is not null && !options.HasFlag(Options.NoSave))
        {
            throw new CommandException(supervisor.BusyError());
        }

        bool save = options.HasFlag(Options.Save) || (snapshots.IsScheduled && !options.HasFlag(Options.NoSave));
        bool losesWrites =
            supervisor.Running is null && !options.HasFlag(Options.Force) && log.MakeDurable() is not null;
        if (losesWrites || !snapshots.TryShutDown(save, options.HasFlag(Options.Force)))
        {
            throw new CommandException("ERR Errors trying to SHUTDOWN. Check logs.");
        }

        // Success has no reply: the connection closes.
        context.Client.CloseAfterReply();
    }

    private static Options Parse(CommandContext context)
    {
        Options options = Options.None;
        for (int i = 1; i < context.Count; i++)
        {
            options |= context.Is(i, "nosave"u8) ? Options.NoSave
                : context.Is(i, "save"u8) ? Options.Save
                : context.Is(i, "now"u8) ? Options.Now
                : context.Is(i, "force"u8) ? Options.Force
                : context.Is(i, "abort"u8) ? Options.Abort
                : throw Errors.Syntax();
        }

        bool conflicts = options.HasFlag(Options.NoSave | Options.Save)
            || (options.HasFlag(Options.Abort) && options != Options.Abort);
        return conflicts ? throw Errors.Syntax() : options;
    }
}
