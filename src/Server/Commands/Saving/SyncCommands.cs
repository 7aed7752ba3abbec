using RespLru.Engine;
using RespLru.Persistence;
using static RespLru.Engine.CommandTraits;
using static RespLru.Engine.KeySpec;

namespace RespLru.Commands.Saving;

/// <summary>As much of replication's handshake as <c>redis-cli --rdb</c> and <c>--functions-rdb</c> use.</summary>
internal sealed class SyncCommands
{
    private const string NoReplication =
        "ERR replication is not supported; SYNC and REPLCONF serve only redis-cli --rdb";

    private readonly Snapshots _snapshots;
    private readonly Dictionary<Client, Wishes> _wishes = [];

    public SyncCommands(Snapshots snapshots, ServerEvents events)
    {
        _snapshots = snapshots;
        events.ClientReset += client => _wishes.Remove(client);
    }

    [Flags]
    private enum Wishes
    {
        None = 0,
        EndMark = 1,
        SnapshotOnly = 2,
        NoKeys = 4,
    }

    public CommandFamily Family => new("server", AclCategories.None,
    [
        new("sync", "1.0.0", 1, Admin | NoScript | NoAsyncLoading | NoMulti | NeedsConnection, NoKeys, "",
            "Sends a snapshot to redis-cli --rdb. A replica is refused.", Sync),
        new("replconf", "3.0.0", -1, Admin | NoScript | AnyState | AllowBusy | NeedsConnection, NoKeys,
            "[option value [option value ...]]", "Takes the options that redis-cli --rdb sends before SYNC.",
            Configure),
    ]);

    private void Configure(CommandContext context)
    {
        if (context.Count % 2 == 0)
        {
            throw Errors.Syntax();
        }

        Wishes wishes = _wishes.GetValueOrDefault(context.Client);
        for (int i = 1; i < context.Count; i += 2)
        {
            wishes = Apply(context, i, wishes);
        }

        _wishes[context.Client] = wishes;
        context.Reply.Ok();
    }

    private static Wishes Apply(CommandContext context, int option, Wishes wishes)
    {
        if (context.Is(option, "capa"u8))
        {
            return context.Is(option + 1, "eof"u8) ? wishes | Wishes.EndMark : wishes;
        }

        if (context.Is(option, "rdb-only"u8))
        {
            return context.Integer(option + 1, 0, 1) == 1
                ? wishes | Wishes.SnapshotOnly
                : wishes & ~Wishes.SnapshotOnly;
        }

        if (context.Is(option, "rdb-filter-only"u8))
        {
            return context.Is(option + 1, "functions"u8)
                ? wishes | Wishes.NoKeys
                : throw new CommandException(
                    $"ERR Unsupported rdb-filter-only option: {Errors.Quote(context[option + 1])}");
        }

        throw new CommandException($"ERR Unrecognized REPLCONF option: {Errors.Quote(context[option])}");
    }

    // A replica would take the snapshot and then wait for changes that never come.
    private void Sync(CommandContext context)
    {
        Wishes wishes = _wishes.GetValueOrDefault(context.Client);
        if (!wishes.HasFlag(Wishes.EndMark | Wishes.SnapshotOnly) || !context.Client.MayWait)
        {
            throw new CommandException(NoReplication);
        }

        _snapshots.SendTo(context.Client, includeKeys: !wishes.HasFlag(Wishes.NoKeys));
    }
}
