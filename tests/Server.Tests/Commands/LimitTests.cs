using RespLru.Tests.Support;

namespace RespLru.Tests.Commands;

/// <summary>maxkeys and maxmemory, under exact LRU and under noeviction.</summary>
public sealed class LimitTests : ServerTest
{
    private const string OutOfMemory = "-OOM command not allowed when used memory > 'maxmemory'.";

    [Theory]
    [InlineData("GET a", true)]
    [InlineData("SET a 2", true)]
    [InlineData("SET a 2 NX GET", true)]
    [InlineData("TOUCH a", true)]
    [InlineData("EXISTS a", false)]
    [InlineData("TYPE a", false)]
    [InlineData("TTL a", false)]
    [InlineData("OBJECT ENCODING a", false)]
    [InlineData("SCAN 0 MATCH a", false)]
    public void Only_reads_and_overwrites_are_uses(string command, bool isUse)
    {
        Client.Run("CONFIG SET maxkeys 2", "SET a 1", "SET b 1", command, "SET c 1");
        Client.ExpectSorted("KEYS *", isUse ? "['a', 'c']" : "['b', 'c']");
    }

    [Fact]
    public void One_key_is_a_working_limit()
    {
        Client.Run("CONFIG SET maxkeys 1", "SET a 1", "SELECT 1", "RPUSH b x", "RENAME b c");
        Client.Expect("MSET d 1 e 2", OutOfMemory);
        Client.Expect("MSET d 1 d 2", "OK");
        Client.Expect("KEYS *", "['d']");
        Client.Run("SELECT 0");
        Client.Expect("DBSIZE", "0");
    }

    [Fact]
    public void A_transaction_loses_no_key_in_mid_run()
    {
        Client.Run("CONFIG SET maxkeys 1", "MULTI", "SET a 1", "SET b 2", "GET a");
        Client.Expect("EXEC", "[OK, OK, '1']");
        Client.Expect("KEYS *", "['b']");
    }

    [Theory]
    [InlineData("SET", "k")]
    [InlineData("APPEND", "k")]
    [InlineData("MSET", "other", "1", "k")]
    [InlineData("RPUSH", "list")]
    [InlineData("HSET", "new", "field")]
    [InlineData("RENAME", "k")]
    public void A_write_that_could_never_fit_is_refused_and_evicts_nothing(params string[] start)
    {
        Client.Run("CONFIG SET maxmemory 100kb", "SET k old", "RPUSH list a");
        Assert.Equal(OutOfMemory, Client.CallWith([.. start, new byte[200_000]]).ToString());
        Client.Expect("GET k", "'old'");
        Client.Expect("LLEN list", "1");
        Client.Expect("DBSIZE", "2");
    }

    [Theory]
    [InlineData("SADD", 1)]
    [InlineData("HSET", 2)]
    [InlineData("ZADD", 2)]
    [InlineData("RPUSH", 1)]
    public void No_number_of_small_members_takes_a_collection_past_the_limit(string command, int wordsPerMember)
    {
        Client.Run("CONFIG SET maxmemory 1mb");
        for (int members = 4000; members < 200_000; members += members / 4)
        {
            Client.Run("FLUSHALL", "SET bystander v", $"{command} big 1 1");
            string[] words = [.. Enumerable.Range(0, members * wordsPerMember).Select(i => $"{i}.5")];
            Client.CallWith([command, "big", .. words]);
            Client.Expect("DBSIZE", "2");
        }
    }

    [Fact]
    public void An_expired_key_goes_before_any_live_one()
    {
        Client.Run("CONFIG SET maxkeys 2", "SET live 1", "MULTI", "SET dead 1 PXAT 1", "SET new 1", "EXEC");
        Client.ExpectSorted("KEYS *", "['live', 'new']");
        Assert.Equal("0", Client.Info("evicted_keys"));
    }

    [Fact]
    public void Expiry_keeps_up_with_a_turn_that_adds_many_keys()
    {
        Client.Run("EVAL \"for i = 1, 5000 do redis.call('set', i, 'v', 'pxat', 1) end\" 0");
        Client.Expect("DBSIZE", "0");
    }

    [Fact]
    public void A_growing_collection_evicts_others_and_never_itself()
    {
        Client.Run("CONFIG SET maxmemory 200kb", "SETRANGE old 100000 x");
        int pushed = 0;
        while (!Client.CallWith("RPUSH", "list", new string((char)('a' + (pushed % 26)), 1000)).IsError)
        {
            Assert.InRange(++pushed, 1, 210);
        }

        Assert.InRange(pushed, 150, 210);
        Client.Expect("KEYS *", "['list']");
        Client.Expect("LLEN list", $"{pushed}");
    }

    [Fact]
    public void A_cut_evicts_the_coldest_keys_with_no_further_command()
    {
        Client.Run([.. Enumerable.Range(0, 2000).Select(i => $"SET k{i} v")]);
        Client.Run("GET k0", "CONFIG SET maxkeys 2");
        Wait.Until(() => Client.Call("DBSIZE").Number == 2);
        Client.ExpectSorted("KEYS *", "['k0', 'k1999']");
    }

    [Fact]
    public void Noeviction_refuses_new_keys_at_the_count_and_changes_nothing()
    {
        Client.Run("CONFIG SET maxmemory-policy noeviction maxkeys 2", "SET a 1", "RPUSH list x y");
        Client.Expect("SET c 1", OutOfMemory);
        Client.Expect("MSET a 2 c 1", OutOfMemory);
        Client.Expect("LMOVE list other LEFT LEFT", OutOfMemory);
        Client.Expect("LLEN list", "2");
        Client.Expect("INCR a", "2");
        Client.Expect("RENAME a c", "OK");
    }

    [Fact]
    public void Noeviction_refuses_writes_over_the_memory_limit_until_something_is_deleted()
    {
        Client.Run(
            "CONFIG SET maxmemory-policy noeviction maxmemory 100kb", "SETRANGE a 60000 x", "SETRANGE b 60000 x");
        Client.Expect("SET c 1", OutOfMemory);
        Client.Expect("STRLEN a", "60001");
        Client.Expect("DEL a", "1");
        Client.Expect("SET c 1", "OK");
    }
}
