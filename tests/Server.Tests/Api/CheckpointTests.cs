using System.Text;
using RespLru.Storage;
using RespLru.Tests.Support;

namespace RespLru.Tests.Api;

public sealed class CheckpointTests : ServerTest
{
    [Theory]
    [InlineData(1, 0)]
    [InlineData(2, 0)]
    [InlineData(3, 12)]
    public async Task Any_tree_of_saves_and_restores_brings_back_values_expiry_and_order(int seed, int maxKeys)
    {
        var random = new Random(seed);
        var saved = new List<(Checkpoint Checkpoint, List<string> State)>();
        Client.Run($"CONFIG SET maxkeys {maxKeys}");
        for (int step = 0; step < 1500; step++)
        {
            int action = random.Next(20);
            if (action == 0)
            {
                saved.Add((Server.Checkpoint(), StateOf(Server)));
            }
            else if (action == 1 && saved.Count > 0)
            {
                (Checkpoint checkpoint, List<string> state) =
                    saved[random.Next(2) == 0 ? ^1 : random.Next(saved.Count)];
                Server.Restore(checkpoint);
                Assert.Equal(state, StateOf(Server));
                AuditKeyspace(Server);
            }
            else
            {
                Client.Call(RandomCommand(random));
            }
        }

        foreach ((Checkpoint checkpoint, List<string> state) in saved.TakeLast(10))
        {
            await using var fork =
                await RespLruServer.StartAsync(new() { Checkpoint = checkpoint, TimeProvider = Clock });
            Assert.Equal(state, StateOf(fork));
            Assert.Equal(state.Count, checkpoint.KeyCount);
        }
    }

    [Fact]
    public void A_later_checkpoint_shares_all_that_did_not_change()
    {
        Server.Execute("MSET", [.. Enumerable.Range(0, 2000).Select(i => $"k{i}")]);
        Server.Execute("RPUSH list", new byte[100_000]);
        Checkpoint first = Server.Checkpoint();
        Client.Run("SET k0 changed", "GET k2", "LLEN list");
        Checkpoint second = Server.Checkpoint();
        Assert.Equal(3, first.Image.Entries.KeysDifferingFrom(second.Image.Entries).Count);
        var meter = new Checkpoints.ImageMeter();
        Assert.InRange(meter.Measure([first.Image, second.Image]) - meter.Measure([first.Image]), 1, 4000);
    }

    [Fact]
    public void A_restore_breaks_watches_and_wakes_blocked_clients()
    {
        Client.Run("SET k v", "RPUSH jobs first");
        Checkpoint checkpoint = Server.Checkpoint();
        Client.Run("DEL jobs", "WATCH k");
        RespClient worker = Connect();
        worker.Send("BLPOP jobs 0");
        Wait.Until(() => Client.Info("blocked_clients") == "1");
        Server.Restore(checkpoint);
        worker.ExpectNext("['jobs', 'first']");
        Client.Run("MULTI");
        Client.Expect("EXEC", "nil-array");
    }

    [Fact]
    public void A_restore_keeps_to_the_present_clock_and_limits()
    {
        Client.Run("SET a 1", "SET b 2", "SET brief 3 EX 10", "SET c 4 EX 100");
        Checkpoint checkpoint = Server.Checkpoint();
        Client.Run("FLUSHALL", "CONFIG SET maxkeys 2");
        Clock.Advance(TimeSpan.FromSeconds(30));
        Server.Restore(checkpoint);
        Client.ExpectSorted("KEYS *", "['b', 'c']");
        Client.Expect("TTL c", "70");
    }

    [Fact]
    public async Task A_checkpoint_that_needs_more_databases_is_refused_whole()
    {
        Client.Run("SELECT 5", "SET k v");
        Checkpoint checkpoint = Server.Checkpoint();
        await StartServerAsync("databases 5");
        Client.Run("SET mine v");
        Assert.Throws<ArgumentException>(() => Server.Restore(checkpoint));
        Client.Expect("KEYS *", "['mine']");
    }

    [Fact]
    public void Named_checkpoints_move_as_a_browsers_history_does()
    {
        Client.Run(
            "SET page a", "CHECKPOINT SAVE a", "SET page b", "CHECKPOINT SAVE b", "SET page c", "CHECKPOINT SAVE c");
        Client.Expect("CHECKPOINT BACK 3", "-ERR no checkpoint that far back");
        Client.Expect("CHECKPOINT BACK 2", "'a'");
        Client.Expect("CHECKPOINT FORWARD", "'b'");
        Client.Expect("GET page", "'b'");
        Client.Run("SET page d");
        Client.Expect("CHECKPOINT SAVE d", "OK");
        Client.Expect("CHECKPOINT FORWARD", "-ERR no checkpoint that far forward");
        Client.Expect("CHECKPOINT BACK", "'b'");
        Client.Expect("CHECKPOINT DROP b", "OK");
        Client.Expect("CHECKPOINT FORWARD", "'d'");
        Client.Expect("CHECKPOINT BACK", "'a'");
        Client.Expect("CHECKPOINT RESTORE c", "OK");
        Client.Expect("CHECKPOINT RESTORE b", "-ERR no such checkpoint");
        Client.Expect("CHECKPOINT DROP b", "-ERR no such checkpoint");
        Client.Expect("GET page", "'c'");
        Client.Expect("CHECKPOINT LIST", "['a', 'c', 'd']");
    }

    [Fact]
    public void Named_checkpoints_are_limited_and_show_their_memory()
    {
        Assert.Equal("0", Client.Info("checkpoint_memory"));
        Client.Run("CONFIG SET max-checkpoints 1", "SETRANGE big 100000 x", "CHECKPOINT SAVE a", "CHECKPOINT SAVE a");
        Client.ExpectError("CHECKPOINT SAVE b", "ERR too many checkpoints");
        Assert.InRange(long.Parse(Client.Info("checkpoint_memory"), null), 100_000, 101_000);
        Client.Run("CHECKPOINT DROP a");
        Assert.Equal("0", Client.Info("checkpoint_memory"));
    }

    [Fact]
    public void Checkpoint_memory_counts_only_what_is_still_held_and_shared_blocks_once()
    {
        long Memory() => long.Parse(Client.Info("checkpoint_memory"), null);
        for (int save = 0; save < 30; save++)
        {
            Client.Run($"SETRANGE big 100000 {save}", "CHECKPOINT SAVE same");
        }

        Assert.InRange(Memory(), 100_000, 102_000);
        Client.Run($"SADD set {string.Join(' ', Enumerable.Range(0, 50_000))}", "CHECKPOINT SAVE same");
        long withSet = Memory();
        Client.Run("SADD set new", "CHECKPOINT SAVE other");
        Assert.InRange(Memory() - withSet, 1000, withSet / 20);
    }

    private static string RandomCommand(Random random)
    {
        string key = "k" + random.Next(15);
        string word = new((char)('a' + random.Next(3)), random.Next(3) == 0 ? 700 : 2);
        string[] commands = random.Next(60) == 0 ? ["FLUSHDB", "SWAPDB 0 1", "FLUSHALL"] :
        [
            $"SET {key} {word}", $"APPEND {key} {word}", $"GET {key}", $"TOUCH {key}", $"DEL {key}", $"DEL {key}",
            $"RPUSH {key} {word}", $"LPOP {key}", $"HSET {key} f {word}", $"HEXPIRE {key} 500 FIELDS 1 f",
            $"SADD {key} {word[0]}",
            $"ZADD {key} 1 {word}", $"XADD {key} * f {word}", $"XGROUP CREATE {key} g 0",
            $"XREADGROUP GROUP g c STREAMS {key} >",
            $"EXPIRE {key} {random.Next(100, 200)}", $"PERSIST {key}", $"RENAME {key} k{random.Next(15)}",
            $"MOVE {key} 1",
            $"SELECT {random.Next(2)}", "CLIENT NO-TOUCH " + (random.Next(4) == 0 ? "ON" : "OFF"),
        ];
        return commands[random.Next(commands.Length)];
    }

    /// <summary>Each key from cold to hot, with its expiry and its DUMP, read without using it.</summary>
    private static List<string> StateOf(RespLruServer server)
    {
        List<(int Database, string Key, long ExpiresAt)> keys = server.Thread.Invoke(state =>
        {
            RecordStore store = state.Keyspace.Store;
            var found = new List<(int, string, long)>();
            for (uint handle = store.Policy.Coldest; handle != 0; handle = store.Policy.Warmer(handle))
            {
                RespLru.Storage.Record record = store.At(handle);
                found.Add(
                    (store.TableOf(record).Database.Number, Encoding.ASCII.GetString(record.Key), record.ExpiresAt));
            }

            return found;
        });
        server.Execute("CLIENT NO-TOUCH ON");
        return keys.ConvertAll(key =>
        {
            server.Execute("SELECT", key.Database);
            return $"{key} {Convert.ToHexString(server.Execute("DUMP", key.Key).Bytes.Span)}";
        });
    }
}
