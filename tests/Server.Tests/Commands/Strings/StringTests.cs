using RespLru.Tests.Support;

namespace RespLru.Tests.Commands.Strings;

public sealed class StringTests : ServerTest
{
    private const string WrongType = "-WRONGTYPE Operation against a key holding the wrong kind of value";

    [Fact]
    public void Set_obeys_its_conditions()
    {
        Client.Expect("SET k a XX", "nil");
        Client.Expect("SET k a NX GET", "nil");
        Client.Expect("SET k b nx get", "'a'");
        Client.Expect("SET k c XX GET", "'a'");
        Client.Expect("SETNX k d", "0");
        Client.Expect("GETSET k e", "'c'");
        Client.Expect("GETDEL k", "'e'");
        Client.Expect("GET k", "nil");
    }

    [Theory]
    [InlineData("SET k v EX 10", "10000")]
    [InlineData("SET k v PX 10", "10")]
    [InlineData("SET k v EXAT 1800000010", "10000")]
    [InlineData("SET k v PXAT 1800000000010", "10")]
    [InlineData("SET k v PXAT 1", "-2")]
    [InlineData("SET k v KEEPTTL", "5000")]
    [InlineData("SET k v", "-1")]
    [InlineData("SETEX k 7 v", "7000")]
    [InlineData("PSETEX k 7 v", "7")]
    [InlineData("GETEX k", "5000")]
    [InlineData("GETEX k PX 9", "9")]
    [InlineData("GETEX k PERSIST", "-1")]
    [InlineData("APPEND k 0", "5000")]
    [InlineData("INCR k", "5000")]
    [InlineData("MSET k v", "-1")]
    public void A_write_sets_keeps_or_clears_the_expiry(string command, string milliseconds)
    {
        Client.Run("SET k 1 EX 5", command);
        Client.Expect("PTTL k", milliseconds);
    }

    [Theory]
    [InlineData("SET k v NX XX", "-ERR syntax error")]
    [InlineData("SET k v EX 1 PX 1", "-ERR syntax error")]
    [InlineData("SET k v EX 0", "-ERR invalid expire time in 'set' command")]
    [InlineData("SETEX k 9223372036854775807 v", "-ERR invalid expire time in 'setex' command")]
    [InlineData("MSET k v other", "-ERR wrong number of arguments for 'mset' command")]
    [InlineData("INCRBY k 9223372036854775807", "-ERR increment or decrement would overflow")]
    [InlineData("DECRBY k -9223372036854775808", "-ERR decrement would overflow")]
    [InlineData("INCRBYFLOAT k inf", "-ERR increment would produce NaN or Infinity")]
    [InlineData("SETRANGE k 536870912 x", "-ERR string exceeds maximum allowed size (proto-max-bulk-len)")]
    [InlineData("SETRANGE k 9223372036854775807 x", "-ERR string exceeds maximum allowed size (proto-max-bulk-len)")]
    public void A_refused_write_changes_nothing(string command, string error)
    {
        Client.Run("SET k 1");
        Client.Expect(command, error);
        Client.Expect("GET k", "'1'");
    }

    [Fact]
    public void Several_keys_are_set_and_read_together()
    {
        Client.Expect("MSET a 1 b 2", "OK");
        Client.Expect("MSETNX c 3 a 9", "0");
        Client.Expect("MSETNX c 3 d 4", "1");
        Client.Expect("MGET a missing d", "['1', nil, '4']");
    }

    [Fact]
    public void Counters_count()
    {
        Client.Expect("DECR n", "-1");
        Client.Expect("INCRBY n 11", "10");
        Client.Expect("DECRBY n 3", "7");
        Client.Expect("INCRBYFLOAT n 0.1", "'7.1'");
        Client.Expect("INCR n", "-ERR value is not an integer or out of range");
    }

    [Fact]
    public void Parts_of_a_string_are_read_and_written()
    {
        Client.Expect("SETRANGE k 2 ''", "0");
        Client.Expect("EXISTS k", "0");
        Client.Expect("SETRANGE k 2 cd", "4");
        Client.Expect("APPEND k ef", "6");
        Client.Expect("GETRANGE k 0 -1", @"'\x00\x00cdef'");
        Client.Expect("SUBSTR k -3 100", "'def'");
        Client.Expect("STRLEN k", "6");
    }

    [Fact]
    public void Lcs_gives_the_text_its_length_or_its_places()
    {
        Client.Run("MSET a 'cache hit' b 'each pit'");
        Client.Expect("LCS a b", "'ach it'");
        Client.Expect("LCS a b LEN", "6");
        Client.UseResp3().Expect(
            "LCS a b IDX MINMATCHLEN 3 WITHMATCHLEN", "{'matches': [[[1, 3], [1, 3], 3]], 'len': 6}");
    }

    [Fact]
    public void A_collection_is_the_wrong_type_for_all_but_SET_and_MGET()
    {
        Client.Run("RPUSH k a");
        Client.Expect("GET k", WrongType);
        Client.Expect("SET k v GET", WrongType);
        Client.Expect("APPEND k v", WrongType);
        Client.Expect("MGET k", "[nil]");
        Client.Expect("SET k v", "OK");
    }
}
