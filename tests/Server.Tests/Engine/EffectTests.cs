using RespLru.Engine;
using RespLru.Tests.Support;

namespace RespLru.Tests.Engine;

public sealed class EffectTests : ServerTest
{
    [Theory]
    [InlineData("", "SET k v", "SET k v")]
    [InlineData("", "SET k v EX 10 GET", "SET k v PXAT 1800000010000")]
    [InlineData("", "PSETEX k 5 v", "SET k v PXAT 1800000000005")]
    [InlineData("SET k v", "EXPIRE k 10 NX", "PEXPIREAT k 1800000010000")]
    [InlineData("SET k v", "EXPIRE k -1", "DEL k")]
    [InlineData("SET k v", "GETDEL k", "DEL k")]
    [InlineData("SET k 1", "INCRBYFLOAT k 0.5", "SET k 1.5 KEEPTTL")]
    [InlineData("SET k v", "SET k w IFEQ v", "SET k w")]
    [InlineData("SET k v", "SET k w PXAT 1", "DEL k")]
    [InlineData("SET k v", "DELEX k IFNE w", "DEL k")]
    [InlineData("", "MSETEX 1 k v NX EX 1", "MSETEX 1 k v PXAT 1800000001000")]
    [InlineData("", "INCREX k EX 1 ENX", "SET k 1 PXAT 1800000001000")]
    [InlineData("", "HSETEX k FIELDS 1 a 1 EX 1", "HSETEX k PXAT 1800000001000 FIELDS 1 a 1")]
    [InlineData("HSET k a 1", "HGETDEL k FIELDS 2 a b", "HDEL k a")]
    [InlineData("SADD k a", "SPOP k", "SREM k a")]
    [InlineData("SADD k a", "SPOP k 2", "DEL k")]
    [InlineData("RPUSH k a", "BLPOP other k 0", "LPOP k")]
    [InlineData("RPUSH k a b", "BLMPOP 0 1 k RIGHT COUNT 5", "RPOP k 2")]
    [InlineData("RPUSH k a", "BRPOPLPUSH k other 0", "LMOVE k other RIGHT LEFT")]
    [InlineData("ZADD k 1 a", "BZPOPMAX k 0", "ZPOPMAX k")]
    [InlineData("HSET k a 1", "HEXPIRE k 1 FIELDS 2 a b", "HPEXPIREAT k 1800000001000 FIELDS 1 a")]
    [InlineData("XADD k 1-1 f v", "XADD k * f v", "XADD k 1800000000000-0 f v")]
    [InlineData("", "FUNCTION FLUSH", "FUNCTION FLUSH")]
    [InlineData("", "EVAL \"redis.call('GET', 'k') redis.call('INCR', 'k')\" 0", "INCR k")]
    public void A_write_gives_a_command_that_depends_on_neither_time_nor_chance(
        string setUp, string command, string effect)
    {
        Client.Run(setUp.Length > 0 ? setUp : "PING");
        var effects = new EffectRecorder(Server);

        Client.Run(command);

        Assert.Equal(["SELECT 0", effect], effects.TakeLines());
    }

    [Fact]
    public void What_changes_nothing_has_no_effect()
    {
        Client.Run("SADD k a");
        var effects = new EffectRecorder(Server);

        Client.Run("SADD k a", "DEL missing", "SMEMBERS k", "SET k v NX", "PUBLISH news hello", "MULTI", "EXEC");
        Client.ExpectError("INCR k", "WRONGTYPE");

        Assert.Empty(effects.TakeLines());
    }

    [Fact]
    public void The_effects_of_a_transaction_or_a_script_stay_together()
    {
        var effects = new EffectRecorder(Server);

        Client.Run("MULTI", "SET a 1", "SELECT 1", "EVAL \"redis.call('INCR', 'b')\" 0", "EXEC");

        Assert.Equal(["MULTI", "SELECT 0", "SET a 1", "SELECT 1", "INCR b", "EXEC"], effects.TakeLines());
    }

    [Fact]
    public void A_blocked_pop_follows_the_push_that_served_it()
    {
        RespClient waiter = Connect();
        waiter.Send("BLPOP k 0");
        Wait.Until(() => Client.Info("blocked_clients") == "1");
        var effects = new EffectRecorder(Server);

        Client.Run("RPUSH k a");

        Assert.Equal(["SELECT 0", "RPUSH k a", "LPOP k"], effects.TakeLines());
    }

    [Fact]
    public void Expiry_and_eviction_give_deletions()
    {
        Client.Run("SET brief v EX 1", "HSET h a 1 b 2", "HEXPIRE h 2 FIELDS 1 a", "CONFIG SET maxkeys 2");
        var effects = new EffectRecorder(Server);

        Clock.Advance(TimeSpan.FromSeconds(2));
        Client.Run("SET x 1", "SET y 2");

        Assert.Equal(["SELECT 0", "DEL brief", "HDEL h a", "SET x 1", "SET y 2", "DEL h"], effects.TakeLines());
    }

    [Fact]
    public void Messages_are_for_replicas_and_a_script_may_choose()
    {
        var log = new EffectRecorder(Server);
        var replicas = new EffectRecorder(Server, EffectTargets.Replicas);

        Client.Run("PUBLISH news hello", "EVAL \"redis.set_repl(redis.REPL_AOF) redis.call('INCR', 'k')\" 0");

        Assert.Equal(["SELECT 0", "INCR k"], log.TakeLines());
        Assert.Equal(["SELECT 0", "PUBLISH news hello"], replicas.TakeLines());
    }

    [Fact]
    public void A_reset_by_the_hosting_program_is_a_flush()
    {
        var effects = new EffectRecorder(Server);

        Server.Reset();

        Assert.Equal(["MULTI", "SELECT 0", "FLUSHALL", "FUNCTION FLUSH", "EXEC"], effects.TakeLines());
    }
}
