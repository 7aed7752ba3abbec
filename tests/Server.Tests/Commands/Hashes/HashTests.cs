using RespLru.Tests.Support;

namespace RespLru.Tests.Commands.Hashes;

public sealed class HashTests : ServerTest
{
    [Fact]
    public void Fields_are_set_read_and_deleted()
    {
        Client.Expect("HSET user name Ada born 1815", "2");
        Client.Expect("HSET user name 'Ada L' city London", "1");
        Client.Expect("HMSET user title Countess", "OK");
        Client.Expect("HSETNX user born 1900", "0");
        Client.Expect("HSETNX user died 1852", "1");
        Client.Expect("HDEL user city title nothing", "2");
        Client.Expect("HGET user name", "'Ada L'");
        Client.Expect("HMGET user born city", "['1815', nil]");
        Client.Expect("HEXISTS user city", "0");
        Client.Expect("HSTRLEN user name", "5");
        Client.Expect("HLEN user", "3");
        Client.Expect("HKEYS user", "['name', 'born', 'died']");
        Client.Expect("HVALS user", "['Ada L', '1815', '1852']");
        Client.Expect("HGETALL user", "['name', 'Ada L', 'born', '1815', 'died', '1852']");
        Client.Expect("HDEL user name born died", "3");
        Client.Expect("EXISTS user", "0");
    }

    [Fact]
    public void Resp3_gets_maps_and_pairs()
    {
        Client.UseResp3().Run("HSET h a 1");
        Client.Expect("HGETALL h", "{'a': '1'}");
        Client.Expect("HGETALL missing", "{}");
        Client.Expect("HRANDFIELD h -2 WITHVALUES", "[['a', '1'], ['a', '1']]");
    }

    [Fact]
    public void Increments_start_from_zero()
    {
        Client.Expect("HINCRBY h whole -5", "-5");
        Client.Expect("HINCRBYFLOAT h part 0.1", "'0.1'");
        Client.Expect("HINCRBYFLOAT h part 0.2", "'0.3'");
    }

    [Fact]
    public void Many_repeats_take_memory_for_the_reply_alone()
    {
        const int ReplyBytes = 9 + (200_000 * 7);
        Client.Run("HSET h f v");
        long before = Server.Thread.Invoke(_ => GC.GetAllocatedBytesForCurrentThread());
        Client.Send("HRANDFIELD h -100000 WITHVALUES");
        Assert.Equal(100_000, Client.ReadRaw(ReplyBytes).AsSpan().Count("$1\r\nf\r\n$1\r\nv\r\n"u8));
        long allocated = Server.Thread.Invoke(_ => GC.GetAllocatedBytesForCurrentThread()) - before;
        Assert.InRange(allocated, 0, 4 * ReplyBytes);
    }

    [Theory]
    [InlineData("HSET h a 1 b", "ERR wrong number of arguments for 'hset' command")]
    [InlineData("HINCRBY h text 1", "ERR hash value is not an integer")]
    [InlineData("HINCRBY h big 1", "ERR increment or decrement would overflow")]
    [InlineData("HINCRBY new a x", "ERR value is not an integer or out of range")]
    [InlineData("HINCRBYFLOAT h text 1", "ERR hash value is not a float")]
    [InlineData("HINCRBYFLOAT new a inf", "ERR value is NaN or Infinity")]
    [InlineData("HINCRBYFLOAT new a nan", "ERR value is not a valid float")]
    [InlineData("HRANDFIELD h 1 VALUES", "ERR syntax error")]
    [InlineData("HRANDFIELD h -9223372036854775807 WITHVALUES", "ERR value is out of range")]
    [InlineData("HRANDFIELD h -4000000000", "ERR value is out of range, the reply would exceed 512 MB")]
    [InlineData("HSCAN h x", "ERR invalid cursor")]
    public void A_refused_command_changes_nothing(string command, string error)
    {
        Client.Run("HSET h text x big 9223372036854775807");
        Client.Expect(command, $"-{error}");
        Client.Expect("HGETALL h", "['text', 'x', 'big', '9223372036854775807']");
        Client.Expect("DBSIZE", "1");
    }

    [Fact]
    public void A_scan_filters_fields_and_can_leave_values_out()
    {
        Client.Run("HSET h a1 x b y a2 z");
        Client.Expect("HSCAN h 0 MATCH a* COUNT 1", "['0', ['a1', 'x', 'a2', 'z']]");
        Client.Expect("HSCAN h 0 NOVALUES", "['0', ['a1', 'b', 'a2']]");
        Client.Expect("HSCAN missing 0", "['0', []]");
    }

    [Fact]
    public void A_hash_keeps_its_fields_and_expiry_as_it_outgrows_each_form()
    {
        Client.Run("HSET h f0 0", "EXPIRE h 100");
        for (int i = 1; i < 600; i++)
        {
            Client.Expect($"HSET h f{i} {i}", "1");
        }

        Client.Expect("OBJECT ENCODING h", "'hashtable'");
        Client.Expect("HMGET h f0 f511 f599", "['0', '511', '599']");
        Client.Expect("TTL h", "100");
    }

    [Theory]
    [InlineData("HDEL h missing", "[]")]
    [InlineData("HSETNX h a 2", "[]")]
    [InlineData("HPERSIST h FIELDS 1 a", "[]")]
    [InlineData("HEXPIRE h 9 XX FIELDS 1 a", "[]")]
    [InlineData("HEXPIRE h 9 FIELDS 1 a", "nil-array")]
    [InlineData("HSET h a 1", "nil-array")]
    public void Only_a_change_breaks_a_watch(string command, string executed)
    {
        Client.Run("HSET h a 1", "WATCH h", command, "MULTI");
        Client.Expect("EXEC", executed);
    }
}
