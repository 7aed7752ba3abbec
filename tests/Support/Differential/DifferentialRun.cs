using System.Net;

namespace RespLru.Tests.Support.Differential;

/// <summary>Sends the same seeded commands to a real Redis and to us, and compares replies and data.</summary>
public sealed class DifferentialRun : IDisposable
{
    private const int CommandsBetweenDataChecks = 250;
    private const int HistoryLength = 2000;
    private const int HistoryShown = 25;
    private const int DatabasesInUse = 3;

    private readonly RespClient _redis;
    private readonly RespClient _ours;
    private readonly int _protocol;
    private readonly int _seed;
    private readonly Queue<(GeneratedCommand Command, RespReply Reply)> _history = [];
    private long _selectedDatabase;

    public DifferentialRun(EndPoint redisServer, EndPoint ourServer, int protocol, int seed)
    {
        _redis = new RespClient(redisServer);
        _ours = new RespClient(ourServer);
        _protocol = protocol;
        _seed = seed;
        RedisVersion = Version.Parse(_redis.Call($"HELLO {_protocol}")["version"].Text);
        _ours.Run($"HELLO {_protocol}");
    }

    /// <summary>
    /// Runs after each generated command, and is told whether a known difference has split the servers' data. It
    /// returns what else differs between them, or null.
    /// </summary>
    public Func<GeneratedCommand, bool, string?>? AfterCommand { get; init; }

    /// <summary>A build from between two releases reports 255.255.255, and so counts as the newest.</summary>
    public Version RedisVersion { get; }

    public void Run(IReadOnlyList<CommandGenerator> generators, int count)
    {
        CommandSource source = new(generators, RedisVersion, _seed);
        for (int done = 1; done <= count; done++)
        {
            List<GeneratedCommand> commands = source.Next();
            bool dataDiverged = false;
            foreach (GeneratedCommand command in commands)
            {
                RespReply reply = Send(command, ref dataDiverged);
                if (AfterCommand?.Invoke(command, dataDiverged) is string difference)
                {
                    Assert.Fail(Report(command, difference));
                }

                if (command.Name == "SELECT" && !reply.IsError)
                {
                    _selectedDatabase = new RespReply('$', command.Words[1], []).Number;
                }

                _history.Enqueue((command, reply));
                if (_history.Count > HistoryLength)
                {
                    _history.Dequeue();
                }
            }

            if (dataDiverged)
            {
                DeleteEverywhere(commands[0].Keys);
            }

            // Later commands overwrite the evidence, so the end alone is too late to look.
            if (done % CommandsBetweenDataChecks == 0 || done == count)
            {
                ForEachDatabase(CompareData);
            }
        }
    }

    public void Dispose()
    {
        _redis.Dispose();
        _ours.Dispose();
    }

    private void DeleteEverywhere(IReadOnlyList<string> keys) => ForEachDatabase(() =>
    {
        _redis.CallWith(["DEL", .. keys]);
        _ours.CallWith(["DEL", .. keys]);
    });

    private void ForEachDatabase(Action action)
    {
        for (int database = 0; database < DatabasesInUse; database++)
        {
            Check($"SELECT {database}");
            action();
        }

        Check($"SELECT {_selectedDatabase}");
    }

    private void CompareData()
    {
        foreach (RespReply key in Check("KEYS *", Compare.Unordered).Items)
        {
            // Each server read its own clock when it was given a relative expiry.
            Check("PEXPIRETIME", Compare.Within(Wait.Limit.TotalMilliseconds), key);
            _ = Check("TYPE", Compare.Exact, key).Text switch
            {
                "string" => Check("GET", Compare.Exact, key),
                "list" => Check("LRANGE 0 -1", Compare.Exact, key),
                "set" => Check("SMEMBERS", Compare.Unordered, key),
                "hash" => Check("HGETALL", Compare.UnorderedPairs, key),
                "zset" => Check("ZRANGE 0 -1 WITHSCORES", Compare.Exact, key),
                "array" => Check("ARSCAN 0 18446744073709551614", Compare.Exact, key),
                "stream" => Check("XRANGE - +", Compare.Exact, key),
                string type => throw new InvalidDataException($"No way to compare a {type}."),
            };
        }
    }

    private RespReply Check(string line, Comparison? comparison = null, RespReply? key = null)
    {
        List<byte[]> words = RespClient.Split(line);
        words.InsertRange(1, key is null ? [] : [key.Bytes]);
        bool dataDiverged = false;
        return Send(new(words, key is null ? [] : [key.Text], comparison ?? Compare.Exact), ref dataDiverged);
    }

    private RespReply Send(GeneratedCommand command, ref bool dataDiverged)
    {
        RespReply expected;
        RespReply actual;
        try
        {
            _redis.SendWith(command.Words);
            _ours.SendWith(command.Words);
            expected = _redis.Read();
            actual = _ours.Read();
        }
        catch (IOException error)
        {
            throw new IOException(Report(command, $"  {error.Message}"), error);
        }

        // Once a known difference has split the data, the rest of that template proves nothing.
        if (!dataDiverged && !command.Agree(expected, actual))
        {
            KnownDifference? known = KnownDifferences.Find(command, expected, actual, RedisVersion);
            if (known is null)
            {
                Assert.Fail(Report(command, $"  Redis: {expected}\n  ours:  {actual}"));
            }

            dataDiverged = known.ChangesData;
        }

        return expected;
    }

    private string Report(GeneratedCommand command, string outcome)
    {
        IEnumerable<string> related = _history
            .Where(past => command.Keys.Count == 0 || past.Command.Keys.Intersect(command.Keys).Any())
            .TakeLast(HistoryShown)
            .Select(past => $"  {past.Command} -> {past.Reply}");
        return $"{command}\n{outcome}\nRedis {RedisVersion}, RESP{_protocol}, RESPLRU_DIFFERENTIAL_SEED={_seed}. "
            + $"Earlier commands on these keys:\n{string.Join('\n', related)}";
    }
}
