using System.Globalization;
using RespLru.Tests.Support;

namespace RespLru.Tests.Cli;

/// <summary>
/// One pass over all that depends on the operating system or the processor. The scripts in .ci run it against each
/// form of the program by setting RESPLRU_PROGRAM, so the program may be for another system than this test is.
/// </summary>
public sealed class SmokeTests : IDisposable
{
    private readonly TemporaryFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    // One test, since a start takes seconds under an emulator.
    [Fact]
    public void The_program_serves_saves_stops_and_starts_again()
    {
        string config = _folder.Write("redis.conf", "save 3600 1\n");
        using (ServerProcess first = ServerProcess.StartResplru(config, "--dir", _folder.Path))
        {
            using RespClient client = first.Connect();
            ServeValues(client);
            EvictAsSizesShift(client);
            ServeManyClients(first, client);
            UseHashesAndRandomness(client);
            RefuseASecondServer(first.Port);

            client.Run("FLUSHALL", "SET saved 1", "SAVE", "CONFIG SET maxkeys 77", "CONFIG REWRITE");
            client.Run("SET saved-at-the-stop 2");

            // Wine turns SIGINT into Ctrl-C. Windows itself has no signal to send.
            StopCleanly(first, client, OperatingSystem.IsWindows() ? null
                : client.Info("os").Contains("Windows", StringComparison.Ordinal) ? "INT"
                : "TERM");
        }

        using ServerProcess second = ServerProcess.StartResplru(config);
        using RespClient again = second.Connect();
        again.Expect("MGET saved saved-at-the-stop", "['1', '2']");
        again.Expect("CONFIG GET maxkeys", "['maxkeys', '77']");
        StopCleanly(second, again, signal: null);
        Assert.Equal(["dump.rdb", "redis.conf"], Directory.GetFiles(_folder.Path).Select(Path.GetFileName).Order());
    }

    private static void ServeValues(RespClient client)
    {
        client.Expect("SET greeting hello", "OK");
        client.Expect("GET greeting", "'hello'");
        client.Expect("BLPOP nothing 0.05", "nil-array");

        byte[] large = new byte[10_000_000];
        new Random(1).NextBytes(large);
        client.CallWith("SET", "large", large);
        Assert.True(large.AsSpan().SequenceEqual(client.Call("GETDEL large").Bytes));
    }

    private static void EvictAsSizesShift(RespClient client)
    {
        const int Limit = 4 << 20;
        client.Run($"CONFIG SET maxmemory {Limit}");
        foreach (int size in (int[])[1000, 70_000, 9000, 300_000, 2000])
        {
            int count = 3 * Limit / 2 / size;
            byte[] value = new Random(size).GetItems<byte>("abc"u8, size);
            Assert.All(Enumerable.Range(0, count), i => client.SendWith("SET", $"{size}:{i}", value));
            Assert.All(Enumerable.Range(0, count), _ => client.ExpectNext("OK"));

            Assert.InRange(long.Parse(client.Info("used_memory"), CultureInfo.InvariantCulture), Limit / 2, Limit);
            Assert.Equal(value, client.Call($"GET {size}:{count - 1}").Bytes);
            client.Expect($"EXISTS {size}:0", "0");
        }

        client.Run("CONFIG SET maxmemory 0");
    }

    private static void ServeManyClients(ServerProcess server, RespClient busy)
    {
        const int Count = 1500;
        const int FewerThanAnyBacklog = 100;
        List<RespClient> clients = [];
        try
        {
            while (clients.Count < Count)
            {
                clients.AddRange(Enumerable.Range(0, FewerThanAnyBacklog).Select(_ => server.Connect()));
                clients[^1].Expect("PING", "PONG");
            }

            // Enough turns for the select poller to take the others for idle.
            for (int i = 0; i < 600; i++)
            {
                busy.Expect("PING", "PONG");
            }

            Assert.Equal($"{Count + 1}", busy.Info("connected_clients"));
            Assert.All(clients.Index(), each => each.Item.Send($"ECHO {each.Index}"));
            Assert.All(clients.Index(), each => each.Item.ExpectNext($"'{each.Index}'"));
        }
        finally
        {
            clients.ForEach(client => client.Dispose());
        }

        Wait.Until(() => busy.Info("connected_clients") == "1");
    }

    // The emulated ARM system has no OpenSSL, so there this shows that none of these needs it.
    private static void UseHashesAndRandomness(RespClient client)
    {
        client.Expect("SCRIPT LOAD 'return 1'", "'e0e1f9fabfc9d4800c877a703b823ac0578ff8db'");
        client.Expect("EVAL \"return cjson.encode({redis.call('INCRBYFLOAT', 'n', 0.5), 6 / 3})\" 0", "'[\"0.5\",2]'");
        Assert.Matches("^[0-9a-f]{40}$", client.Info("run_id"));
        Assert.Matches("^[0-9a-f]{64}$", client.Call("ACL GENPASS").Text);
        client.Run("CONFIG SET requirepass secret", "AUTH secret", "CONFIG SET requirepass ''");
    }

    private static void RefuseASecondServer(int port)
    {
        ProgramResult result = ChildProcess.Run(ServerProcess.ResplruPath, ["--port", $"{port}"]);
        Assert.Equal(
            (1, $"resplru: Cannot listen on 127.0.0.1:{port}: Address already in use\n"),
            (result.ExitCode, result.Error));
    }

    private static void StopCleanly(ServerProcess server, RespClient client, string? signal)
    {
        if (signal is null)
        {
            client.Send("SHUTDOWN");
        }
        else
        {
            server.Process.Signal(signal);
        }

        ProgramResult result = server.Process.WaitForExit();
        Assert.Equal((0, ""), (result.ExitCode, result.Error));
        Assert.EndsWith(" notice Stopped\n", result.Output, StringComparison.Ordinal);
    }
}
