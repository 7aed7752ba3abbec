using System.Net;
using Microsoft.Extensions.Time.Testing;
using RespLru.Replication;
using RespLru.Tests.Support;

namespace RespLru.Tests.Replication;

/// <summary>A server of a test, and a client connected to it.</summary>
public sealed record Node(RespLruServer Server, RespClient Client)
{
    public int Port => Server.Port;

    public bool IsLinkPaused
    {
        get => Server.Thread.Invoke(parts => parts.Replication.Link.IsPaused);
        set => Server.Thread.Invoke(parts => parts.Replication.Link.IsPaused = value);
    }

    public void Follow(int port) => Client.Expect($"REPLICAOF {IPAddress.Loopback} {port}", "OK");

    public void CatchUpWith(Node primary)
    {
        ReplicationPosition position = primary.Server.Thread.Invoke(parts => parts.Replication.Stream.Position);
        Assert.True(Server.Thread.Invoke(parts => parts.Replication.Link.WhenAt(position)).Wait(Wait.Limit));
    }

    public void WaitFor(string field, string value) =>
        Wait.Until(() => Client.Info(field) == value, $"{field} to be {value}");

    /// <summary>Puts the time-outs of its links on a clock of their own.</summary>
    public FakeTimeProvider TakeOverLinkClock()
    {
        var time = new FakeTimeProvider();
        Server.Thread.Invoke(parts => parts.Replication.Clock.Time = time);
        return time;
    }
}

/// <summary>Gives each test a primary, and as many more servers as it asks for, all on one fake clock.</summary>
public abstract class ReplicationTest : ServerTest
{
    protected const string ReadOnly = "-READONLY You can't write against a read only replica.";

    protected Node Primary { get; private set; } = null!;

    public override async ValueTask InitializeAsync() => Primary = await StartNodeAsync();

    protected async Task<Node> StartNodeAsync(params string[] directives)
    {
        await StartServerAsync(directives);
        return new Node(Server, Client);
    }

    /// <summary>Starts a replica, and waits until it has caught up and its primary knows so.</summary>
    protected async Task<Node> StartReplicaAsync(Node primary, params string[] directives)
    {
        Node replica = await StartNodeAsync([$"replicaof {IPAddress.Loopback} {primary.Port}", .. directives]);
        replica.CatchUpWith(primary);
        Wait.Until(() => primary.Client.Call("INFO replication").Text.Contains($"port={replica.Port},state=online"));
        return replica;
    }
}
