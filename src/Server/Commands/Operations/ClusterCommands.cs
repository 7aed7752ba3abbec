using RespLru.Engine;
using static RespLru.Engine.CommandTraits;

namespace RespLru.Commands.Operations;

/// <summary>Clients try these to learn that a server is not part of a cluster, and rely on the error.</summary>
internal static class ClusterCommands
{
    public const string Group = "cluster";

    private const CommandTraits Change = Admin | Stale | NoAsyncLoading;

    public static CommandFamily Family => new(Group, AclCategories.None,
    [
        Refused("asking", "3.0.0", 1, Fast, AclCategories.Connection),
        Refused("readonly", "3.0.0", 1, AnyState | Fast, AclCategories.Connection),
        Refused("readwrite", "3.0.0", 1, AnyState | Fast, AclCategories.Connection),
        Command.Container("cluster", "3.0.0", "Is refused, since this is no cluster."),
        Refused("cluster|help", "5.0.0", 2, AnyState),
        Refused("cluster|shards", "7.0.0", 2, AnyState),
        Refused("cluster|slots", "3.0.0", 2, AnyState),
        Refused("cluster|info", "3.0.0", 2, Stale),
        Refused("cluster|links", "7.0.0", 2, Stale),
        Refused("cluster|myid", "3.0.0", 2, Stale),
        Refused("cluster|myshardid", "7.2.0", 2, Stale),
        Refused("cluster|nodes", "3.0.0", 2, Stale),
        Refused("cluster|countkeysinslot", "3.0.0", 3, Stale),
        Refused("cluster|keyslot", "3.0.0", 3, Stale),
        Refused("cluster|getkeysinslot", "3.0.0", 4, Stale),
        Refused("cluster|count-failure-reports", "3.0.0", 3, Admin | Stale),
        Refused("cluster|replicas", "5.0.0", 3, Admin | Stale),
        Refused("cluster|slaves", "3.0.0", 3, Admin | Stale),
        Refused("cluster|reset", "3.0.0", -2, Admin | NoScript | Stale),
        Refused("cluster|bumpepoch", "3.0.0", 2, Change),
        Refused("cluster|flushslots", "3.0.0", 2, Change),
        Refused("cluster|saveconfig", "3.0.0", 2, Change),
        Refused("cluster|forget", "3.0.0", 3, Change),
        Refused("cluster|replicate", "3.0.0", 3, Change),
        Refused("cluster|set-config-epoch", "3.0.0", 3, Change),
        Refused("cluster|failover", "3.0.0", -2, Change),
        Refused("cluster|addslots", "3.0.0", -3, Change),
        Refused("cluster|delslots", "3.0.0", -3, Change),
        Refused("cluster|addslotsrange", "7.0.0", -4, Change),
        Refused("cluster|delslotsrange", "7.0.0", -4, Change),
        Refused("cluster|meet", "3.0.0", -4, Change),
        Refused("cluster|setslot", "3.0.0", -4, Change),
        Refused("cluster|slot-stats", "8.2.0", -4, AnyState),
        Refused("cluster|migration", "8.4.0", -4, Change),
        Refused("cluster|syncslots", "8.4.0", -3, Change),
        Refused("trimslots", "8.4.0", -5, Write, AclCategories.Keyspace | AclCategories.Dangerous),
    ]);

    private static Command Refused(
        string name, string since, int arity, CommandTraits traits, AclCategories? subjects = null) =>
        new(name, since, arity, traits, KeySpec.NoKeys, "", "Is refused, since this is no cluster.",
            _ => throw new CommandException("ERR This instance has cluster support disabled"))
        { Subjects = subjects };
}
