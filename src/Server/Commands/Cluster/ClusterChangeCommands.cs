using RespLru.Cluster;
using RespLru.Commands.Operations;
using RespLru.Engine;
using RespLru.Protocol;
using static RespLru.Commands.Cluster.ClusterArguments;
using static RespLru.Engine.CommandTraits;

namespace RespLru.Commands.Cluster;

/// <summary>
/// Assigning and moving slots, and failing over. The nodes share one map, so all see a change at once.
/// </summary>
internal sealed class ClusterChangeCommands(ClusterMember member)
{
    private const CommandTraits Changes = Admin | Stale | NoAsyncLoading;
    private const string Ranges = "start-slot end-slot [start-slot end-slot ...]";
    private const string NoBus = "Is refused, since there is no cluster bus.";
    private const string Lacking = "Is refused, since there are no slot statistics or atomic slot migration.";

    public CommandFamily Family => new(Group, AclCategories.None,
    [
        Declare("cluster|addslots", "3.0.0", -3, Changes, "slot [slot ...]", "Gives slots to this node.",
            context => Assign(context, Listed(context), adds: true)),
        Declare("cluster|addslotsrange", "7.0.0", -4, Changes, Ranges, "Gives ranges of slots to this node.",
            context => Assign(context, InRanges(context), adds: true)),
        Declare("cluster|delslots", "3.0.0", -3, Changes, "slot [slot ...]", "Leaves slots with no owner.",
            context => Assign(context, Listed(context), adds: false)),
        Declare("cluster|delslotsrange", "7.0.0", -4, Changes, Ranges, "Leaves ranges of slots with no owner.",
            context => Assign(context, InRanges(context), adds: false)),
        Declare("cluster|flushslots", "3.0.0", 2, Changes, "", "Gives up all the slots of an empty node.",
            context => GiveUpSlots(context, "ERR DB must be empty to perform CLUSTER FLUSHSLOTS.")),
        Declare("cluster|reset", "3.0.0", -2, Admin | NoScript | Stale, "[HARD | SOFT]",
            "Gives up all the slots of an empty, lone node.", Reset),
        Declare("cluster|setslot", "3.0.0", -4, Changes,
            "slot <STABLE | IMPORTING node-id | MIGRATING node-id | NODE node-id>",
            "Begins, ends or gives up the move of a slot.", SetSlot),
        Declare("cluster|failover", "3.0.0", -2, Changes, "[FORCE | TAKEOVER]",
            "Makes this replica its shard's primary.", FailOver),
        Declare("cluster|bumpepoch", "3.0.0", 2, Changes, "", "Gives this node the highest epoch.", BumpEpoch),
        Declare("cluster|set-config-epoch", "3.0.0", 3, Changes, "config-epoch", "Sets a new, lone node's epoch.",
            SetEpoch),
        Declare("cluster|saveconfig", "3.0.0", 2, Changes, "", "Writes a lone node's file.", SaveConfig),
        Declare("cluster|meet", "3.0.0", -4, Changes, "ip port [cluster-bus-port]", NoBus, RefuseForNoBus),
        Declare("cluster|forget", "3.0.0", 3, Changes, "node-id", NoBus, RefuseForNoBus),
        Declare("cluster|replicate", "3.0.0", 3, Changes, "node-id", NoBus, RefuseForNoBus),
        Declare("cluster|slot-stats", "8.2.0", -4, AnyState, "<SLOTSRANGE start-slot end-slot | ORDERBY metric>",
            Lacking, RefuseAsLacking),
        Declare("cluster|migration", "8.4.0", -4, Changes, "action argument [argument ...]", Lacking, RefuseAsLacking),
        Declare("cluster|syncslots", "8.4.0", -3, Changes, "action [argument ...]", Lacking, RefuseAsLacking),
        Declare("trimslots", "8.4.0", -5, Write, $"RANGES numranges {Ranges}", Lacking, RefuseAsLacking,
            AclCategories.Keyspace | AclCategories.Dangerous),
    ]);

    private static void RefuseAsLacking(CommandContext context) => throw new CommandException(
        $"ERR {context.Command.Title} is not supported: there are no slot statistics or atomic slot migration");

    private static void RefuseForNoBus(CommandContext context) => throw new CommandException(
        $"ERR {context.Command.Title} is not supported: there is no cluster bus, so a cluster's nodes are fixed "
        + "when it starts. Start several with 'resplru cluster' or RespLruCluster");

    private static IEnumerable<int> Listed(CommandContext context) =>
        Enumerable.Range(2, context.Count - 2).Select(index => SlotAt(context, index));

    private static IEnumerable<int> InRanges(CommandContext context) => context.Count % 2 != 0
        ? throw Errors.WrongArity(context.Command)
        : Listed(context).Chunk(2).SelectMany(ends => ends[0] <= ends[1]
            ? Enumerable.Range(ends[0], ends[1] - ends[0] + 1)
            : throw new CommandException($"ERR start slot number {ends[0]} is greater than end slot number {ends[1]}"));

    private static void Require(bool condition, string error)
    {
        if (!condition)
        {
            throw new CommandException("ERR " + error);
        }
    }

    private void Assign(CommandContext context, IEnumerable<int> wanted, bool adds)
    {
        ClusterMap map = member.Table.Map;
        Require(!adds || member.In(map).IsPrimary, "Only a master can be given slots");
        HashSet<int> slots = [];
        foreach (int slot in wanted)
        {
            string? problem = !slots.Add(slot) ? "specified multiple times"
                : adds == (map.ShardOfSlot[slot] == ClusterMap.NoShard) ? null
                : adds ? "is already busy"
                : "is already unassigned";
            _ = problem is null ? 0 : throw new CommandException($"ERR Slot {slot} {problem}");
        }

        Change(now => now.Assign(slots, adds ? member.In(now).Shard : ClusterMap.NoShard));
        context.Reply.Ok();
    }

    private void GiveUpSlots(CommandContext context, string errorIfKeys)
    {
        ClusterMap map = member.Table.Map;
        ClusterNode self = member.In(map);
        int[] own = context.Keyspace.KeyCount > 0
            ? throw new CommandException(errorIfKeys)
            : [.. Enumerable.Range(0, HashSlot.Count).Where(slot =>
                self.IsPrimary && map.ShardOfSlot[slot] == self.Shard)];
        Change(now => now.Assign(own, ClusterMap.NoShard));
        context.Reply.Ok();
    }

    private void Reset(CommandContext context)
    {
        context.AllowAtMost(3);
        bool isHard = context.Count == 3 && context.Either(2, "hard"u8, "soft"u8);
        if (member.Table.Members.Count > 1)
        {
            RefuseForNoBus(context);
        }

        GiveUpSlots(context, "ERR CLUSTER RESET can't be called with master nodes containing keys");
        if (isHard)
        {
            ClusterNode fresh = member.Self with { Id = ClusterMember.NewId(), Epoch = 0 };
            Change(map => map with { Nodes = [fresh] });
        }
    }

    private void SetSlot(CommandContext context)
    {
        ClusterMap map = member.Table.Map;
        int shard = member.In(map).Shard;
        Require(member.In(map).IsPrimary, "Please use SETSLOT only with masters.");
        int slot = SlotAt(context, 2);
        bool isOwner = map.ShardOfSlot[slot] == shard;
        switch (context.Text(3).ToUpperInvariant(), context.Count)
        {
            case ("STABLE", 4):
                Change(now => isOwner
                    ? now with { Migrating = now.Migrating.Remove(slot) }
                    : now with { Importing = now.Importing.Remove(slot) });
                break;
            case ("MIGRATING", 5):
                Require(isOwner, $"I'm not the owner of hash slot {slot}");
                int target = PrimaryAt(context, map, "I don't know about node").Shard;
                Change(now => now with { Migrating = now.Migrating.SetItem(slot, target) });
                break;
            case ("IMPORTING", 5):
                Require(!isOwner, $"I'm already the owner of hash slot {slot}");
                PrimaryAt(context, map, "I don't know about node");
                Change(now => now with { Importing = now.Importing.SetItem(slot, shard) });
                break;
            case ("NODE", 5):
                int owner = PrimaryAt(context, map, "Unknown node").Shard;
                Require(
                    !isOwner || owner == shard || member.Keys.In(slot, limit: 1).Count == 0,
                    $"Can't assign hashslot {slot} to a different node while I still hold keys for this hash slot.");
                Change(now => now.Assign([slot], owner));
                break;
            default:
                throw new CommandException(
                    "ERR Invalid CLUSTER SETSLOT action or number of arguments. Try CLUSTER HELP");
        }

        context.Reply.Ok();
    }

    private static ClusterNode PrimaryAt(CommandContext context, ClusterMap map, string unknown) =>
        NodeAt(context, 4, map, unknown) is { IsPrimary: true } node
            ? node
            : throw new CommandException("ERR Target node is not a master");

    // As in Redis, the reply means that the failover has begun.
    private void FailOver(CommandContext context)
    {
        context.AllowAtMost(3);
        bool isForced = context.Count == 3;
        _ = isForced && context.Either(2, "force"u8, "takeover"u8);
        ClusterNode self = member.Self;
        Require(!self.IsPrimary, "You should send CLUSTER FAILOVER to a replica");
        Require(
            isForced || !member.Table.Map.PrimaryOf(self.Shard).IsDown,
            "Master is down or failed, please use CLUSTER FAILOVER FORCE");
        _ = member.Table.FailOverAsync(self, waitsForWrites: !isForced);
        context.Reply.Ok();
    }

    private void BumpEpoch(CommandContext context)
    {
        bool isBehind = member.Self.Epoch == 0 || member.Self.Epoch < member.Table.Map.Epoch;
        if (isBehind)
        {
            Change(map => map.With(member.In(map) with { Epoch = map.Epoch + 1 }));
        }

        context.Reply.Status($"{(isBehind ? "BUMPED" : "STILL")} {member.Self.Epoch}");
    }

    private void SetEpoch(CommandContext context)
    {
        long epoch = context.Integer(2);
        Require(epoch >= 0, $"Invalid config epoch specified: {epoch}");
        Require(
            member.Table.Members.Count == 1,
            "The user can assign a config epoch only when the node does not know any other node.");
        Require(member.Self.Epoch == 0, "Node config epoch is already non-zero");
        Change(map => map.With(member.In(map) with { Epoch = epoch }));
        context.Reply.Ok();
    }

    private void SaveConfig(CommandContext context)
    {
        Require(member.KeepsFile, "this node keeps no cluster-config-file");
        Change(map => map);
        context.Reply.Ok();
    }

    private void Change(Func<ClusterMap, ClusterMap> change)
    {
        try
        {
            member.Change(change);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new CommandException(
                "ERR error saving the cluster node config: " + ReplyText.FromUnicode(error.Message));
        }
    }
}
