using System.ComponentModel;
using System.Net.Sockets;

namespace RespLru.Bench;

/// <summary>
/// One run of one scenario. Peers take turns within each round, and a different one goes first each time, so that a
/// machine whose speed drifts favours none of them.
/// </summary>
internal sealed class Trial(Plan plan, Table table)
{
    private bool warmingUp;

    public TimeSpan SampleLength => plan.SampleLength;

    public int Scaled(int size) => Math.Max(1, (int)(size * plan.Scale));

    public bool Wants(string label) =>
        plan.Only.Count == 0 || plan.Only.Any(text => label.Contains(text, StringComparison.OrdinalIgnoreCase));

    /// <summary>The same trial, for a measurement that one kind of peer cannot take part in.</summary>
    public Trial Without(PeerKind kind) =>
        new(plan with { Peers = [.. plan.Peers.Where(peer => peer.Kind != kind)] }, table);

    /// <summary>The same trial, for commands that only Redis 8 and our own builds have.</summary>
    public Trial SinceRedis8() =>
        new(plan with { Peers = [.. plan.Peers.Where(peer => peer.HasRedis8Commands)] }, table);

    /// <summary>The same trial, with .NET's heap limited as in a container. Redis takes no notice.</summary>
    public Trial WithHeapLimit(long bytes) =>
        new(plan with { Peers = [.. plan.Peers.Select(peer => peer with { HeapLimit = bytes })] }, table);

    public void Record(Metric metric, Server server, double value)
    {
        if (!warmingUp)
        {
            table.Add(metric, server.Peer, value);
        }
    }

    /// <summary>Starts every peer, prepares each, and hands over those that came through.</summary>
    public void WithServers(string[] directives, Action<Server> prepare, Action<IReadOnlyList<Server>> measure)
    {
        List<Server> started = [];
        try
        {
            foreach (Peer peer in plan.Peers)
            {
                Attempt(peer, () => started.Add(Server.Start(peer, directives)));
            }

            measure(Prepare(started, prepare));
        }
        finally
        {
            started.ForEach(server => server.Dispose());
        }
    }

    /// <returns>The servers on which the step succeeded.</returns>
    public List<Server> Prepare(IEnumerable<Server> servers, Action<Server> step) =>
        [.. servers.Where(server => Attempt(server.Peer, () => step(server)))];

    /// <summary>Samples running servers: one round that is thrown away, then those that count.</summary>
    public void Interleave(IEnumerable<Server> servers, Action<Server> sample, int turnsPerRound = 1)
    {
        warmingUp = true;
        List<Server> warm = Prepare(servers, sample);
        warmingUp = false;
        TakeTurns(warm, plan.Rounds * turnsPerRound, server => Attempt(server.Peer, () => sample(server)));
    }

    /// <summary>Takes each sample on a process of its own, for figures that the process's past would change.</summary>
    public void OnFreshServers(string[] directives, Action<Server> sample) =>
        TakeTurns([.. plan.Peers], plan.Rounds, peer => Attempt(peer, () =>
        {
            using var server = Server.Start(peer, directives);
            sample(server);
        }));

    private static void TakeTurns<T>(List<T> players, int rounds, Func<T, bool> play)
    {
        for (int round = 0; round < rounds && players.Count > 0; round++)
        {
            players = [.. players.Where(play)];
            players = [.. players.Skip(1), .. players.Take(1)];
        }
    }

    private bool Attempt(Peer peer, Action step)
    {
        try
        {
            step();
            return true;
        }
        catch (Exception error) when (error is BenchException or IOException or SocketException or Win32Exception)
        {
            table.Failures.Add($"{peer.Name} failed: {error.Message}");
            return false;
        }
    }
}
