using RespLru.Tests.Support;

namespace RespLru.Tests.Persistence;

public sealed class DumpCommandTests : SnapshotTest
{
    private static readonly byte[] Hello = WithChecksum(Bytes("00 05'hello' 0600"));

    [Theory]
    [InlineData("SET k hello", "00 05'hello' 0600")]
    [InlineData("RPUSH k a 300", "01 02 01'a' C12C01 0600")]
    [InlineData("ZADD k 1 a", "05 01 01'a' 000000000000F03F 0800")]
    [InlineData("XGROUP CREATE k g 0 MKSTREAM ENTRIESREAD 0", "13 00 00 0000 0000 0000 00 01 01'g' 0000 00 00 00 0A00")]
    public void DUMP_marks_a_value_with_the_oldest_version_that_holds_it(string command, string expected)
    {
        Client.Expect("DUMP k", "nil");
        Client.Run(command);
        Assert.Equal(WithChecksum(Bytes(expected)), Client.Call("DUMP k").Bytes);
    }

    [Theory]
    [InlineData("0", "", "PTTL k", "-1")]
    [InlineData("1500", "", "PTTL k", "1500")]
    [InlineData("1800000002000", "ABSTTL", "PTTL k", "2000")]
    [InlineData("1800000000000", "ABSTTL", "EXISTS k", "0")]
    [InlineData("0", "IDLETIME 1000", "OBJECT IDLETIME k", "1000")]
    [InlineData("0", "freq 9", "GET k", "'hello'")]
    public void RESTORE_takes_its_options(string ttl, string options, string check, string expected)
    {
        Client.Run("RPUSH k old");
        Assert.Equal("BUSYKEY Target key name already exists.", Restore(ttl, Hello, options));
        Assert.Equal("OK", Restore(ttl, Hello, $"REPLACE {options}"));
        Client.Expect(check, expected);
    }

    [Fact]
    public void RESTORE_sets_the_use_count_under_LFU()
    {
        Client.Run("CONFIG SET maxmemory-policy allkeys-lfu");
        Assert.Equal("OK", Restore("0", Hello, "FREQ 100"));
        Client.Expect("OBJECT FREQ k", "100");
    }

    [Theory]
    [InlineData("-1", "", "ERR Invalid TTL value, must be >= 0")]
    [InlineData("soon", "", "ERR value is not an integer or out of range")]
    [InlineData("9223372036854775807", "", "ERR invalid expire time in 'restore' command")]
    [InlineData("0", "IDLETIME -1", "ERR Invalid IDLETIME value, must be >= 0")]
    [InlineData("0", "FREQ 256", "ERR Invalid FREQ value, must be >= 0 and <= 255")]
    [InlineData("0", "FREQ 1 IDLETIME 1", "ERR syntax error")]
    [InlineData("0", "FREQ", "ERR syntax error")]
    public void RESTORE_refuses_bad_options(string ttl, string options, string expected)
    {
        Assert.Equal(expected, Restore(ttl, Hello, options));
        Client.Expect("EXISTS k", "0");
    }

    [Fact]
    public void RESTORE_refuses_a_bad_payload()
    {
        const string Wrong = "ERR DUMP payload version or checksum are wrong";
        Client.Expect("RESTORE k 0 short", $"-{Wrong}");
        Assert.Equal(Wrong, Restore("0", [.. Hello[..^1], 0]));
        Assert.Equal(Wrong, Restore("0", WithChecksum(Bytes("00 05'hello' 0F00"))));
        Assert.Equal("ERR Bad data format", Restore("0", WithChecksum(Bytes("0600"))));
        Assert.Equal("ERR Bad data format", Restore("0", WithChecksum(Bytes("02 00 0600"))));
        Assert.Equal("ERR Bad data format", Restore("0", WithChecksum(Bytes("00 01'hello' 0600"))));
    }

    [Fact]
    public void RESTORE_keeps_to_the_limits_however_well_a_payload_compresses()
    {
        Client.CallWith(["RPUSH", "k", .. Enumerable.Repeat(new string('x', 100_000), 20)]);
        byte[] payload = Client.Call("DUMP k").Bytes;
        Assert.InRange(payload.Length, 0, 40_000);

        Client.Run("SET k before", "CONFIG SET maxmemory 1mb");
        Assert.StartsWith("OOM", Restore("0", payload, "REPLACE"));
        Client.Expect("GET k", "'before'");

        // The damage at its end is never reached.
        Client.Run("CONFIG SET maxmemory 100kb");
        Assert.StartsWith("OOM", Restore("0", WithChecksum([.. payload[..^20], 6, 0]), "REPLACE"));
    }

    [Fact]
    public void RESTORE_wakes_a_blocked_client()
    {
        RespClient waiting = Connect();
        waiting.Send("BLPOP k 0");
        Wait.Until(() => Client.Info("blocked_clients") == "1");

        Assert.Equal("OK", Restore("0", WithChecksum(Bytes("01 01 01'a' 0600"))));
        waiting.ExpectNext("['k', 'a']");
    }

    [Fact]
    public void FUNCTION_RESTORE_follows_its_policy()
    {
        Assert.Equal(WithChecksum(Bytes("0A00")), Client.Call("FUNCTION DUMP").Bytes);
        Client.CallWith("FUNCTION", "LOAD", SampleKeys.Library);
        byte[] payload = Client.Call("FUNCTION DUMP").Bytes;
        Client.CallWith(
            "FUNCTION", "LOAD", "#!lua name=other\nredis.register_function('one', function() return 1 end)");

        Assert.Equal("ERR Library sample already exists", Client.CallWith("FUNCTION", "RESTORE", payload).Text);
        Assert.Equal("OK", Client.CallWith("FUNCTION", "RESTORE", payload, "REPLACE").Text);
        Assert.Equal("ERR given type is not a function", Client.CallWith("FUNCTION", "RESTORE", Hello, "FLUSH").Text);
        Client.Expect("FCALL one 0", "1");

        Assert.Equal("OK", Client.CallWith("FUNCTION", "RESTORE", payload, "FLUSH").Text);
        Client.Expect("FCALL one 0", "-ERR Function not found");
        Client.Expect("FCALL answer 0", "42");
        Client.ExpectError("FUNCTION RESTORE x MERGE", "ERR Wrong restore policy given");
        Client.Expect("FUNCTION RESTORE x", "-ERR DUMP payload version or checksum are wrong");
    }

    private string Restore(string ttl, byte[] payload, string options = "") =>
        Client.CallWith(
            ["RESTORE", "k", ttl, payload, .. options.Split(' ', StringSplitOptions.RemoveEmptyEntries)]).Text;
}
