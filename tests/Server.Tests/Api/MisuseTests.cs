using Microsoft.Extensions.Time.Testing;
using RespLru.Tests.Support;

namespace RespLru.Tests.Api;

public sealed class MisuseTests : ServerTest
{
    [Fact]
    public void A_predicate_cannot_dispose_the_server()
    {
        using Fault fault = Server.Fail(CommandMatch.Where(command =>
        {
            if (command.Name == "GET")
            {
                Server.Dispose();
            }

            return false;
        }));
        Client.ExpectError("GET k", "ERR the fault's predicate threw InvalidOperationException");
        Client.Expect("DBSIZE", "0");
    }

    [Fact]
    public void Each_type_of_argument_becomes_what_is_documented_or_is_named()
    {
        byte[] bytes = [.. "abc"u8];
        Server.Execute("RPUSH k", true, false, bytes.AsMemory(1), new ArraySegment<byte>(bytes, 0, 1), 1.5, 'x',
            new DateTime(2026, 3, 4, 5, 6, 7, DateTimeKind.Utc));
        Assert.Equal(["1", "0", "bc", "a", "1.5", "x", "03/04/2026 05:06:07"], Client.Call("LRANGE k 0 -1").Texts);
        Assert.StartsWith("arguments[1] is a System.Object.",
            Assert.Throws<ArgumentException>(() => Server.Execute("SET", "k", new object())).Message);
        Assert.StartsWith("arguments[1] is null.",
            Assert.Throws<ArgumentException>(() => Server.Execute("SET", "k", null!)).Message);
    }

    [Theory]
    [InlineData(" pad ", false)]
    [InlineData("tab\t", false)]
    [InlineData("in side", true)]
    public async Task The_connection_string_never_holds_a_password_that_would_be_misread(string password, bool isHeld)
    {
        await using RespLruServer server = await RespLruServer.StartAsync(new RespLruOptions { Password = password });
        Assert.Equal($"{server.EndPoint}{(isHeld ? $",password={password}" : "")}", server.ConnectionString);
        using var client = new RespClient(server.EndPoint);
        Assert.Equal("OK", client.CallWith("AUTH", password).Text);
    }

    [Fact]
    public async Task A_start_can_be_cancelled_while_it_is_under_way()
    {
        using var cancellation = new CancellationTokenSource();
        var clock = new StallingClock();
        var options = new RespLruOptions { TimeProvider = clock, CancellationToken = cancellation.Token };
        Task start = RespLruServer.StartAsync(options);
        Thread serverThread = await clock.Reader.Task;
        await cancellation.CancelAsync();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => start);

        clock.Release.SetResult();
        Assert.True(serverThread.Join(Wait.Limit));
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => RespLruServer.StartAsync(options));
    }

    private sealed class StallingClock : FakeTimeProvider
    {
        public TaskCompletionSource<Thread> Reader { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

        public TaskCompletionSource Release { get; } = new();

        public override DateTimeOffset GetUtcNow()
        {
            Reader.TrySetResult(Thread.CurrentThread);
            Release.Task.Wait();
            return base.GetUtcNow();
        }
    }
}
