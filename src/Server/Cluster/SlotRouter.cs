using System.Net;
using RespLru.Configuration;
using RespLru.Engine;
using RespLru.Protocol;
using RespLru.Scripting;
using RespLru.Storage;

namespace RespLru.Cluster;

/// <summary>Lets a command run only on the node that serves its keys, and otherwise says where to go.</summary>
/// <remarks>The rules are those of the Redis Cluster specification, under "Redirection and resharding".</remarks>
internal sealed class SlotRouter(ServerSettings settings, ClusterMember member, ScriptSupervisor scripts)
    : IAdmissionCheck
{
    private const string CrossSlot = "CROSSSLOT Keys in request don't hash to the same slot";
    private const string TryAgain = "TRYAGAIN Multiple keys request during rehashing of slot";
    private const string Down = "CLUSTERDOWN The cluster is down";

    private readonly List<int> _positions = [];
    private (ClusterMap? Map, bool IsWhole) _coverage;

    // The slot to which the running script is held, and the start time that tells that run from the next.
    private (long Run, int Slot) _script;

    public AdmissionStage Stage => AdmissionStage.Slot;

    // Not queued commands: EXEC is judged on all its keys together.
    public CallKinds AppliesTo => CallKinds.Sent | CallKinds.Embedded | CallKinds.Scripted;

    /// <summary>Turns cluster mode on.</summary>
    /// <inheritdoc cref="ClusterMember.StartAlone"/>
    public void Start(Admission admission, IPEndPoint bound, bool keepsFile)
    {
        member.StartAlone(bound, keepsFile);
        member.MapChanged += RedirectSessions;
        admission.Enable(this);
    }

    /// <summary>Whether the cluster answers, which is <c>cluster_state</c>.</summary>
    public bool IsUp(ClusterMap map)
    {
        if (!ReferenceEquals(_coverage.Map, map))
        {
            _coverage = (map, !map.ShardOfSlot.Contains(ClusterMap.NoShard)
                && !map.Ranges().Any(range => map.PrimaryOf(range.Shard).IsDown));
        }

        return _coverage.IsWhole || !settings.Cluster.RequiresFullCoverage;
    }

    /// <summary>The host by which a client can reach a node.</summary>
    public string HostOf(ClusterNode node, Client client)
    {
        string cameBy = client.Sender.Connection is { SocketPath: null } connection ? connection.LocalAddress : "";
        return settings.Cluster.AnnouncedHost is { Length: > 0 } announced ? announced
            : node.HasAnyHost && cameBy.Length > 0 ? cameBy[..cameBy.LastIndexOf(':')].Trim('[', ']')
            : node.Address.Host;
    }

    /// <summary>
    /// Only a lone node can announce another port, since the nodes of a cluster share their directives.
    /// </summary>
    public int PortOf(ClusterNode node) =>
        settings.Cluster.AnnouncedPort > 0 && member.Table.Members.Count == 1
            ? settings.Cluster.AnnouncedPort
            : node.Address.Port;

    public Verdict Check(CommandContext context)
    {
        Client client = context.Client;
        if (client.Sender.IsReplay)
        {
            return Verdict.Pass;
        }

        if (client.Role == ClientRole.Script)
        {
            return CheckScripted(context);
        }

        var keys = default(KeyTally);
        if (!context.Command.Has(CommandTraits.RunsQueue) || client.Transaction is not { } transaction)
        {
            Tally(ref keys, context.Command, context.Request, client.Database);
            return Route(keys, client, context.Traits);
        }

        foreach ((Command command, Request request) in transaction.Queued)
        {
            Tally(ref keys, command, request, client.Database);
        }

        if (Route(keys, client, context.Traits) is not { } error)
        {
            return Verdict.Pass;
        }

        // Clients follow the redirection of a transaction, so it is not wrapped in EXECABORT as other refusals are.
        client.EndTransaction();
        context.Reply.Error(error);
        return Verdict.Handled;
    }

    /// <summary>Sends on the clients that wait or listen for slots which are no longer here.</summary>
    private void RedirectSessions()
    {
        ClusterMap map = member.Table.Map;
        member.Sessions.Redirect(
            (client, command, request) =>
            {
                var keys = default(KeyTally);
                Tally(ref keys, command, request, client.Database);

                // A blocked command's key is missing by nature, which must not send it on while its slot is moving.
                return Route(keys with { Missing = 0 }, client, command.Traits | CommandTraits.Asking);
            },
            slot => map.ShardOfSlot[slot] == member.In(map).Shard);
    }

    // ASKING holds for the next command or, if that is MULTI, for the whole transaction.
    private static bool IsAsking(Client client) =>
        client.AskingAt + 1 + (client.Transaction?.Queued.Count + 1 ?? 0) >= client.RequestCount;

    private Verdict CheckScripted(CommandContext context)
    {
        var keys = default(KeyTally);
        Tally(ref keys, context.Command, context.Request, context.Database);
        if (keys.Count == 0 || scripts.Running is not { } script)
        {
            return Verdict.Pass;
        }

        if (Route(keys, context.Client.Sender, context.Traits) is { } error)
        {
            return error == CrossSlot ? $"ERR Command '{context.Command.Name}' in script attempted to access keys that "
                    + "don't hash to the same slot"
                : error == Down ? "ERR Script attempted to access a key while the cluster is down"
                : "ERR Script attempted to access a non local key in a cluster node";
        }

        if (_script.Run != script.StartedAt)
        {
            var declared = default(KeyTally);
            Tally(ref declared, context.Client.Sender.Context.Command, script.Request, context.Database);
            _script = (script.StartedAt, declared.Count > 0 ? declared.Slot : keys.Slot);
        }

        bool mayCross = (script.Traits & (ScriptTraits.Undeclared | ScriptTraits.AllowCrossSlotKeys)) != 0;
        return mayCross || keys.Slot == _script.Slot
            ? null
            : "ERR Script attempted to access keys that do not hash to the same slot";
    }

    private void Tally(ref KeyTally keys, Command command, Request request, Database database)
    {
        _positions.Clear();
        if (!command.Keys.Find(request, _positions))
        {
            // The handler reports what is malformed.
            return;
        }

        ClusterMap map = member.Table.Map;
        foreach (int position in _positions)
        {
            int slot = HashSlot.Of(request[position]);
            keys.IsSplit |= keys.Count > 0 && slot != keys.Slot;
            keys.IsChannel = command.Keys.FirstUse == KeyUse.Channel;
            keys.Slot = slot;
            keys.Count++;
            bool isMoving = map.Migrating.ContainsKey(slot) || map.Importing.ContainsKey(slot);
            keys.Missing += isMoving && !keys.IsChannel && !IsLive(database, request[position]) ? 1 : 0;
        }
    }

    private static bool IsLive(Database database, ReadOnlySpan<byte> key) =>
        database.OpenStored(key) is { Exists: true } entry && !database.Keyspace.IsDue(entry.ExpiresAt);

    /// <summary>The error that sends a command elsewhere, or null if it is for this node.</summary>
    private string? Route(in KeyTally keys, Client client, CommandTraits traits)
    {
        if (keys.Count == 0 || keys.IsSplit)
        {
            return keys.IsSplit ? CrossSlot : null;
        }

        ClusterMap map = member.Table.Map;
        ClusterNode self = member.In(map);
        int owner = map.ShardOfSlot[keys.Slot];
        bool writes = traits.HasFlag(CommandTraits.Write);
        if (owner == ClusterMap.NoShard)
        {
            return "CLUSTERDOWN Hash slot not served";
        }

        if (!IsUp(map) && !keys.IsChannel && (writes || !settings.Cluster.AllowsReadsWhenDown))
        {
            return settings.Cluster.AllowsReadsWhenDown ? Down + " and only accepts read commands" : Down;
        }

        bool movesKeys = traits.HasFlag(CommandTraits.MovesKeys);
        if (self.IsPrimary && owner == self.Shard)
        {
            return keys.Missing == 0 || movesKeys || !map.Migrating.TryGetValue(keys.Slot, out int target) ? null
                : keys.Missing < keys.Count ? TryAgain
                : Redirection("ASK", keys.Slot, map.PrimaryOf(target), client);
        }

        if (self.IsPrimary && map.Importing.GetValueOrDefault(keys.Slot, ClusterMap.NoShard) == self.Shard
            && (movesKeys || traits.HasFlag(CommandTraits.Asking) || IsAsking(client)))
        {
            return keys is { Count: > 1, Missing: > 0 } && !movesKeys ? TryAgain : null;
        }

        bool readsReplica = keys.IsChannel || client.Role == ClientRole.Embedded
            || client.Options.HasFlag(ClientOptions.ReadsReplica);
        return owner == self.Shard && readsReplica && !writes
            ? null
            : Redirection("MOVED", keys.Slot, map.PrimaryOf(owner), client);
    }

    private string Redirection(string kind, int slot, ClusterNode node, Client client) =>
        $"{kind} {slot} {HostOf(node, client)}:{PortOf(node)}";

    /// <summary>What routing needs to know of the keys of a command or a transaction.</summary>
    private record struct KeyTally(int Slot, int Count, int Missing, bool IsSplit, bool IsChannel);
}
