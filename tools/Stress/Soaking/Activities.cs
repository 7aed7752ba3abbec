using System.Text;
using RespLru.Tests.Support;

namespace RespLru.Stress.Soaking;

/// <summary>
/// What the clients of a soak do. Each step has its own connections and a random token, which marks its values and
/// comes back in an ECHO after every command or transaction, so a reply that goes astray is seen.
/// </summary>
internal sealed class Activities(WatchedServer watched)
{
    private const int KeysPerType = 4000;
    private const int Pipeline = 50;

    private static readonly string[] Policies =
    [
        "allkeys-lru", "allkeys-lfu", "allkeys-random", "volatile-lru", "volatile-lfu", "volatile-ttl",
        "volatile-random", "noeviction", "allkeys-arc", "allkeys-slru", "allkeys-tinylfu", "allkeys-gdsf",
        "allkeys-lrm", "volatile-lrm",
    ];

    // {0} is a key's number, {1} a small number, {2} a value and {3} a time to live in milliseconds.
    private static readonly string[] Writes =
    [
        "SET s:{0} {2}", "SET s:{0} {2} PX {3}", "GET s:{0}", "APPEND s:{0} {1}", "INCR n:{0}", "SETBIT b:{0} {3} 1",
        "RPUSH l:{0} {2} {1}", "LPOP l:{0}", "HSET h:{0} {1} {2}", "HPEXPIRE h:{0} {3} FIELDS 1 {1}", "HGETALL h:{0}",
        "SADD t:{0} {1} {2}", "SPOP t:{0}", "ZADD z:{0} {3} {2}", "ZPOPMIN z:{0}", "PEXPIRE z:{0} {3}",
        "XADD x:{0} MAXLEN 20 * f {2}", "XGROUP CREATE x:{0} g 0", "XREADGROUP GROUP g c{1} STREAMS x:{0} >",
        "PFADD p:{0} {2}", "GEOADD g:{0} {1} {1} {3}", "RENAME l:{0} l:{1}", "COPY h:{0} h:{1} DB 1 REPLACE",
        "UNLINK t:{0}", "PUBLISH news {2}", "SCAN 0", "SUNIONSTORE t:{1} t:{0}",
        "EVAL 'redis.call(\"SET\", KEYS[1], cjson.encode(ARGV)) return {0}' 1 s:{0} {2}",
    ];

    // The same for a few collections that grow large. {2} is many numbers.
    private static readonly string[] LargeWrites =
    [
        "SADD T:{0} {2}", "SREM T:{0} {2}", "SUNIONSTORE T:{0} T:{0} T:{1}", "HSET H:{0} {2}", "HDEL H:{0} {2}",
        "HPEXPIRE H:{0} {3} FIELDS 400 {2}", "ZADD Z:{0} {2}", "ZREMRANGEBYRANK Z:{0} {3} -{3}", "ZPOPMIN Z:{0} 50",
        "ZINTERSTORE Z:{1} 2 Z:{0} T:{0}", "RPUSH L:{0} {2}", "LPOP L:{0} 300", "XADD X:{0} MAXLEN 200 * {2}",
        "SETRANGE S:{0} {3}00 {1}", "RENAME S:{0} S:{1}", "COPY Z:{0} Z:{1} REPLACE", "PEXPIRE T:{0} {3}",
    ];

    public Action<Random>[] Steps => [UseAllTypes, UseAllTypes, UseLargeValues, Converse, ReadSlowly, Vanish,
        Administer];

    private static string NewToken(Random random) => random.GetHexString(16);

    private static string NextCommand(Random random, string token) => string.Format(
        null,
        Writes[random.Next(Writes.Length)],
        random.Next(KeysPerType),
        random.Next(10),
        token.PadRight(random.Next(1 << random.Next(4, 13)), 'v'),
        random.Next(1, 5000));

    // Pauses shape the load. Nothing is checked by time.
    private static void Pause(Random random, int maxMilliseconds) => Thread.Sleep(random.Next(maxMilliseconds));

    private void UseLargeValues(Random random)
    {
        using RespClient client = watched.Connect();
        for (int round = 0; round < 50; round++)
        {
            string numbers = string.Join(' ', Enumerable.Range(0, 400).Select(_ => random.Next(20_000)));
            string template = LargeWrites[random.Next(LargeWrites.Length)];
            client.Call(string.Format(null, template, random.Next(4), random.Next(4), numbers, random.Next(1, 5000)));
        }
    }

    private void UseAllTypes(Random random)
    {
        using RespClient client = watched.Connect();
        string token = NewToken(random);
        client.Run($"HELLO {random.Next(2, 4)}");
        for (int round = 0; round < 20; round++)
        {
            bool inTransaction = random.Next(4) == 0;
            List<string> lines = [.. Enumerable.Range(0, Pipeline).Select(_ => NextCommand(random, token))];
            lines = inTransaction ? ["WATCH s:1", "MULTI", .. lines, "EXEC"] : lines;
            List<string> tagged = inTransaction ? [.. lines, $"ECHO {token}"] : [.. lines.SelectMany(Tag)];
            client.SendRaw([.. tagged.SelectMany(line => RespClient.Encode(RespClient.Split(line)))]);
            foreach (string line in tagged)
            {
                RespReply reply = client.Read();
                bool isEcho = line.StartsWith("ECHO", StringComparison.Ordinal);
                FindException.ThrowUnless(!isEcho || reply.Text == token, "A reply went astray.");
            }
        }

        string[] Tag(string line) => [line, $"ECHO {token}"];
    }

    private void Converse(Random random)
    {
        using RespClient waiter = watched.Connect();
        using RespClient subscriber = watched.Connect();
        using RespClient sender = watched.Connect();
        string token = NewToken(random);
        subscriber.Expect($"SUBSCRIBE {token}", $"['subscribe', '{token}', 1]");
        for (int i = 0; i < 20; i++)
        {
            sender.Expect($"PUBLISH {token} {i}", "1");
            subscriber.ExpectNext($"['message', '{token}', '{i}']");

            // The push may be refused for lack of room, or lost to eviction or a checkpoint.
            waiter.Send($"BLPOP {token}:{i} 0.05");
            sender.Call($"RPUSH {token}:{i} {token}");
            RespReply popped = waiter.Read();
            FindException.ThrowUnless(popped.IsNull || popped[1].Text == token, "A value went astray.");
            Pause(random, 10);
        }
    }

    private void ReadSlowly(Random random)
    {
        using RespClient listener = watched.Connect();
        using RespClient reader = watched.Connect();
        listener.Send(random.Next(2) == 0 ? "PSUBSCRIBE *e*" : "SUBSCRIBE news");
        string value = NewToken(random).PadRight(100_000, 'v');
        const int Replies = 30;
        for (int i = 0; i < Replies; i++)
        {
            reader.SendWith("ECHO", value);
        }

        for (int i = 0; i < Replies; i++)
        {
            Pause(random, 300);
            FindException.ThrowUnless(reader.Read().Text == value, "A slow reader got another's bytes.");
        }
    }

    private void Vanish(Random random)
    {
        string[] unfinished =
        [
            "*3\r\n$3\r\nSET\r\n$1\r\nk\r\n$900000\r\nabc", "WATCH s:1 s:2\r\nMULTI\r\nINCR n:1\r\n",
            "XREAD BLOCK 0 STREAMS never $\r\nPING\r\n", "PSUBSCRIBE n*\r\n", "MONITOR\r\n", "KEYS s:1*\r\n",
            "HELLO 3\r\nCLIENT TRACKING ON BCAST PREFIX s:\r\n", "*1\r\n:1\r\n", "BLPOP never 0\r\n",
        ];
        using RespClient client = watched.Connect();
        client.SendRaw(Encoding.ASCII.GetBytes(unfinished[random.Next(unfinished.Length)]));
        Pause(random, 40);

        // Closing without lingering resets the connection.
        client.Socket.LingerState = new(enable: random.Next(2) == 0, seconds: 0);
        client.Socket.Close();
    }

    private void Administer(Random random)
    {
        using RespClient client = watched.Connect();
        Checkpoint checkpoint = watched.Server.Checkpoint();
        client.Run($"CONFIG SET maxmemory-policy {Policies[random.Next(Policies.Length)]}");
        Pause(random, 2000);
        client.Run(random.Next(4) == 0 ? "SAVE" : "BGSAVE", "CONFIG SET maxmemory-policy allkeys-lru");
        if (random.Next(3) == 0)
        {
            watched.Server.Restore(checkpoint);
        }

        Pause(random, 4000);
        Wait.Until(() => client.Info("rdb_bgsave_in_progress") == "0");
        FindException.ThrowUnless(client.Info("rdb_last_bgsave_status") == "ok", "A save failed.");
    }
}
