using System.Globalization;
using System.Net.Sockets;
using RespLru.Tests.Support;

namespace RespLru.Tests.Network;

/// <summary>Runs the real program, since a limit on descriptors binds a whole process.</summary>
public sealed class DescriptorLimitTests : IDisposable
{
    private const int Limit = 256;

    private readonly List<RespClient> _clients = [];
    private readonly ServerProcess _server;

    public DescriptorLimitTests()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "Only Linux can change the limits of another process.");
        ExternalProgram.Require("prlimit");
        _server = ServerProcess.StartResplru();
    }

    public void Dispose()
    {
        _clients.ForEach(client => client.Dispose());
        _server.Dispose();
    }

    [Fact]
    public void A_flood_of_clients_is_refused_and_leaves_room_to_load_libraries_and_save()
    {
        SetLimit(Limit);
        RespClient old = Connect();
        old.Expect("PING", "PONG");
        string[] replies = [.. Enumerable.Range(0, Limit).Select(_ => Connect().Call("PING").ToString())];
        Assert.Equal(["PONG", "-ERR max number of clients reached"], replies.Distinct());

        old.Expect("EVAL 'return cjson.encode({redis.call(\"INCR\", \"n\")})' 0", "'[1]'");
        old.Expect("INCRBYFLOAT n 0.5", "'1.5'");
        old.Run("CONFIG SET requirepass secret", "AUTH secret", "CONFIG SET requirepass ''", "COMMAND DOCS");
        old.Run("DUMP n", "ACL GENPASS", "MEMORY STATS", "CLIENT LIST", "SAVE", "BGSAVE");
        Wait.Until(() => old.Info("rdb_bgsave_in_progress") == "0");
        Assert.Equal("ok", old.Info("rdb_last_bgsave_status"));
        Assert.Equal($"{replies.Count(reply => reply != "PONG")}", old.Info("rejected_connections"));
        AssertNoSpin(old);

        _clients[1..].ForEach(client => client.Dispose());
        Wait.Until(() => old.Info("connected_clients") == "1");
        Connect().Expect("GET n", "'1.5'");
    }

    [Fact]
    public void With_no_descriptor_at_all_a_new_client_waits_until_there_is_one()
    {
        RespClient old = Connect();
        AssertNoSpin(old);
        SetLimit(16);
        RespClient waiting = Connect();
        waiting.Send("PING");

        AssertNoSpin(old);
        Assert.False(waiting.Socket.Poll(0, SelectMode.SelectRead));

        SetLimit(Limit);
        waiting.ExpectNext("PONG");
        _server.Process.WaitForOutput("warning Cannot accept connections");
        Assert.Equal(1, _server.Process.Output.AsSpan().Count("Cannot accept"));
    }

    // A loop that spins turns many thousands of times while the client is blocked.
    private static void AssertNoSpin(RespClient client)
    {
        long before = Turns();
        client.Expect("BLPOP nothing 0.25", "nil-array");
        Assert.InRange(Turns() - before, 1, 100);

        long Turns() => long.Parse(client.Info("eventloop_cycles"), CultureInfo.InvariantCulture);
    }

    private void SetLimit(int descriptors) => Assert.Equal(
        0, ExternalProgram.Run("prlimit", $"--pid={_server.Process.Id}", $"--nofile={descriptors}:").ExitCode);

    private RespClient Connect()
    {
        _clients.Add(_server.Connect());
        return _clients[^1];
    }
}
