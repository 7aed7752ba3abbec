using Microsoft.Extensions.Time.Testing;
using RespLru.Eviction;
using RespLru.Tests.Support;

namespace RespLru.Tests.Api;

public sealed class BaselineTests : ServerTest
{
    public static TheoryData<string> Policies => [.. Enum.GetValues<MaxMemoryPolicy>().Select(policy => policy.Name())];

    [Fact]
    public void Keys_and_fields_get_back_the_time_that_they_had_left()
    {
        Client.Run("SET session ada EX 1200", "SET lasting x EX 86400", "HSET h a 1 b 2 c 3",
            "HEXPIRE h 600 FIELDS 2 a b", "SET remote x PXAT 9223372036854775806");
        string fields = Client.Call("HKEYS h").ToString();
        Server.SaveBaseline();
        for (int test = 0; test < 3; test++)
        {
            Clock.Advance(TimeSpan.FromHours(test));
            Server.AdvanceTime(TimeSpan.FromHours(2));
            Server.ResetToBaseline();
            Assert.Equal(Clock.GetUtcNow(), Server.UtcNow);
            Client.Expect("TTL session", "1200");
            Client.Expect("TTL lasting", "86400");
            Client.Expect("PEXPIRETIME remote", "9223372036854775806");
            Assert.Equal(["600", "600", "-1"], Client.Call("HTTL h FIELDS 3 a b c").Texts);
            Assert.Equal(fields, Client.Call("HKEYS h").ToString());
            AuditKeyspace(Server);
        }
    }

    [Fact]
    public async Task A_relative_checkpoint_keeps_remaining_times_on_any_clock()
    {
        Client.Run("SET session ada EX 1200");
        Checkpoint absolute = Server.Checkpoint();
        Clock.Advance(TimeSpan.FromMinutes(5));
        Server.Restore(absolute.WithRelativeExpiry());
        Client.Expect("TTL session", "1200");
        Checkpoint afterShift = Server.Checkpoint();
        Server.Restore(absolute);
        Client.Expect("TTL session", "900");
        Server.Restore(afterShift);
        Client.Expect("TTL session", "1200");

        await using RespLruServer other = await RespLruServer.StartAsync(
            new RespLruOptions { TimeProvider = new FakeTimeProvider(), Checkpoint = afterShift.WithRelativeExpiry() });
        Assert.Equal(TimeSpan.FromMinutes(20), other.Data.GetTimeToLive("session"));
    }

    [Fact]
    public void Connections_and_scripts_stay_and_what_waited_does_not_reach_the_next_test()
    {
        Server.SaveBaseline();
        string digest = Client.Call("SCRIPT LOAD 'return 7'").Text;
        (RespClient blocked, RespClient paused) = (Connect(), Connect());
        using CommandRecording recording = Server.Record();
        blocked.Send("BLPOP jobs 0");
        Wait.Until(() => recording.Commands.Count == 1);
        Server.Execute("CLIENT PAUSE 100000");
        paused.Send("SET late 1");
        Wait.Until(() => recording.Commands.Count == 2);

        Server.ResetToBaseline();
        Assert.True(blocked.Read().IsNull);
        Assert.Equal("OK", paused.Read().Text);
        Client.Expect("DBSIZE", "0");
        Client.Expect($"EVALSHA {digest} 0", "7");
        Assert.Equal(2, recording.Commands.Count);
    }

    [Fact]
    public void An_outage_that_a_reset_has_ended_does_not_end_a_later_one()
    {
        Server.SaveBaseline();
        IDisposable forgotten = Server.GoOffline();
        Server.ResetToBaseline();
        Assert.Equal("PONG", Connect().Call("PING").Text);
        using IDisposable current = Server.GoOffline();
        forgotten.Dispose();
        Assert.NotNull(Xunit.Record.Exception(() => Connect().Call("PING")));
    }

    [Fact]
    public void Timers_keep_their_remaining_time_when_the_clock_goes_back()
    {
        Server.SaveBaseline();
        Server.AdvanceTime(TimeSpan.FromHours(2));
        bool hasRun = false;
        Server.Thread.Invoke(parts => parts.Timers.Add(parts.Clock.UnixMilliseconds + 1000, () => hasRun = true));
        Server.ResetToBaseline();
        Assert.False(hasRun);
        Clock.Advance(TimeSpan.FromSeconds(1));
        Assert.True(hasRun);
    }

    [Fact]
    public async Task A_replica_follows_a_reset_and_a_test_that_made_one_is_undone()
    {
        Client.Run("SET seeded 1 EX 100");
        Server.SaveBaseline();
        RespLruServer primary = Server;
        await StartServerAsync();
        Client.Run("SET own 1");
        Server.SaveBaseline();
        Client.Run($"REPLICAOF 127.0.0.1 {primary.Port}");
        primary.Execute("SET stray 1");
        Wait.Until(() => Server.Data.GetString("stray") == "1");
        Assert.Throws<InvalidOperationException>(Server.SaveBaseline);

        primary.ResetToBaseline();
        Wait.Until(() => Server.Data.GetKeys() is ["seeded"]);
        Server.ResetToBaseline();
        Assert.Equal("master", Client.Info("role"));
        Assert.Equal(["own"], Server.Data.GetKeys());
    }

    [Fact]
    public void A_reset_needs_a_baseline() => Assert.Contains(
        "SaveBaseline", Assert.Throws<InvalidOperationException>(Server.ResetToBaseline).Message,
        StringComparison.Ordinal);

    [Theory]
    [MemberData(nameof(Policies))]
    public async Task A_large_keyspace_is_put_back_under_every_policy(string policy)
    {
        await StartServerAsync($"maxmemory-policy {policy}");
        Server.Execute("MSET", [.. Enumerable.Range(0, 2 * 10_050).Select(word => (object)(word / 2))]);
        Client.Run("EXPIRE 1 100", "EXPIRE 2 200", "EXPIRE 3 300");
        Server.SaveBaseline();
        Client.Run("GET 1", "SET 2 changed", "DEL 4", "SET new 1", "EXPIRE 5 1");
        Clock.Advance(TimeSpan.FromSeconds(50));

        Server.ResetToBaseline();
        Assert.Equal(["1", "2", "3", "4", "5"], Client.Call("MGET 1 2 3 4 5").Texts);
        Assert.Equal([100, 200, 300, -1], ((int[])[1, 2, 3, 5]).Select(key => Client.CallWith("TTL", key).Number));
        Client.Expect("DBSIZE", "10050");
    }
}
