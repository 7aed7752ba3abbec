using RespLru.Tests.Support;

namespace RespLru.Tests.Commands.Keys;

public sealed class KeyTests : ServerTest
{
    [Fact]
    public void Keys_are_counted_and_deleted()
    {
        Client.Run("MSET a 1 b 2 c 3");
        Client.Expect("EXISTS a a missing", "2");
        Client.Expect("TOUCH a missing", "1");
        Client.Expect("TYPE a", "string");
        Client.Expect("DEL a a", "1");
        Client.Expect("UNLINK b missing", "1");
        Client.Expect("TYPE a", "none");
        Client.Expect("RANDOMKEY", "'c'");
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2000)]
    public void A_value_and_its_expiry_follow_a_rename_a_copy_and_a_move(int elementBytes)
    {
        Client.CallWith("RPUSH", "a", new string('x', elementBytes));
        Client.Run("EXPIRE a 100", "SET b taken");
        Client.Expect("RENAMENX a b", "0");
        Client.Expect("RENAME a b", "OK");
        Client.Expect("RENAME a b", "-ERR no such key");
        Client.Expect("COPY b c DB 1", "1");
        Client.Expect("RPUSH b y", "2");
        Client.Expect("MOVE b 1", "1");
        Client.Expect("DBSIZE", "0");
        Client.Run("SELECT 1");
        Client.Expect("COPY b c", "0");
        Client.Expect("LLEN c", "1");
        Client.Expect("COPY b c REPLACE", "1");
        Client.Expect("LLEN c", "2");
        Client.Expect("TTL c", "100");
    }

    [Fact]
    public void Keys_and_scan_filter_and_skip_what_has_expired()
    {
        Client.Run("MSET user:1 a user:2 b other c", "RPUSH user:list x", "SET user:gone x PXAT 1");
        Client.ExpectSorted("KEYS user:?", "['user:1', 'user:2']");
        Client.Expect("SCAN 0 MATCH user* TYPE list COUNT 100", "['0', ['user:list']]");
        Client.Expect("KEYS *gone", "[]");
        Client.Expect("SCAN x", "-ERR invalid cursor");
    }

    [Fact]
    public void Databases_are_swapped_and_flushed()
    {
        Client.Run("SET a 0", "SELECT 1", "MSET b 1 c 1", "SWAPDB 0 1");
        Client.Expect("KEYS *", "['a']");
        Client.Expect("FLUSHDB", "OK");
        Client.Run("SELECT 0");
        Client.Expect("DBSIZE", "2");
        Client.Expect("FLUSHALL ASYNC", "OK");
        Client.Expect("DBSIZE", "0");
        Client.Expect("SWAPDB 0 16", "-ERR DB index is out of range");
    }

    [Fact]
    public void Expiry_is_set_under_conditions_and_read_in_every_unit()
    {
        Client.Run("SET k v");
        Client.Expect("EXPIRE k 10 GT", "0");
        Client.Expect("EXPIRE k 10 NX", "1");
        Client.Expect("PEXPIRE k 20000 LT", "0");
        Client.Expect("EXPIREAT k 1800000020 XX GT", "1");
        Client.Expect("PEXPIREAT k 1800000020500", "1");
        Client.Expect("TTL k", "21");
        Client.Expect("EXPIRETIME k", "1800000021");
        Client.Expect("PEXPIRETIME k", "1800000020500");
        Client.Expect("PERSIST k", "1");
        Client.Expect("TTL k", "-1");
        Client.Expect("EXPIRE k -1", "1");
        Client.Expect("TTL k", "-2");
    }

    [Fact]
    public void Keys_expire_without_being_read()
    {
        Client.Run([.. Enumerable.Range(0, 1500).Select(i => $"SET k{i} v PX {1000 + i}")]);
        Clock.Advance(TimeSpan.FromMilliseconds(1999));
        Client.Expect("DBSIZE", "500");
    }

    [Fact]
    public async Task Keys_expire_on_the_real_clock_too()
    {
        await using var server = await RespLruServer.StartAsync();
        server.Execute("SET k v PX 20");
        Wait.Until(() => server.Execute("DBSIZE").Number == 0);
        Assert.Equal(1, server.Thread.Invoke(state => state.Keyspace.Stats.ExpiredKeys));
    }

    [Fact]
    public void Object_describes_a_key_without_using_it()
    {
        Client.Run("MSET n 12 s text");
        Clock.Advance(TimeSpan.FromSeconds(30));
        Client.Expect("OBJECT ENCODING n", "'int'");
        Client.Expect("OBJECT ENCODING s", "'embstr'");
        Client.Expect("OBJECT REFCOUNT s", "1");
        Client.ExpectError("OBJECT FREQ s", "ERR An LFU maxmemory policy is not selected");
        Client.Expect("OBJECT IDLETIME s", "30");
        Client.Expect("OBJECT ENCODING missing", "nil");
        Client.Expect("TIME", "['1800000030', '0']");
    }
}
