using RespLru.Tests.Support;
using StackExchange.Redis;

namespace RespLru.Tests.Deployment;

/// <summary>Redis Sentinel, with the configuration that we ship, fails our servers over under a real client.</summary>
public sealed class SentinelTests
{
    private const string Service = "cache";
    private const int WritesOnEachPrimary = 200;

    [Fact]
    public async Task A_client_goes_on_with_every_confirmed_write_when_the_primary_is_killed()
    {
        string program = ExternalProgram.Require("redis-sentinel");
        using ServerProcess primary = ServerProcess.StartResplru();
        await using RespLruServer first = await StartReplicaAsync(primary);
        await using RespLruServer second = await StartReplicaAsync(primary);
        using var folder = new TemporaryFolder();
        int port = ServerProcess.FreePort();
        using ChildProcess sentinel = new(program, [WriteConfiguration(folder, port, primary.Port)], folder.Path);
        sentinel.WaitForOutput($"+slave slave {first.EndPoint}");
        sentinel.WaitForOutput($"+slave slave {second.EndPoint}");

        var options = ConfigurationOptions.Parse($"127.0.0.1:{port},serviceName={Service},connectTimeout=60000");
        options.BacklogPolicy = BacklogPolicy.FailFast;
        await using ConnectionMultiplexer connection = await ConnectionMultiplexer.ConnectAsync(options);
        IDatabase database = connection.GetDatabase();
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(TestContext.Current.CancellationToken);
        int count = 0;
        Task<List<RedisKey>> load = WriteAsync(database, () => Interlocked.Increment(ref count), stop.Token);

        Wait.Until(() => Volatile.Read(ref count) >= WritesOnEachPrimary || load.IsCompleted);
        primary.Process.Kill();
        sentinel.WaitForOutput("+switch-master");
        int target = Volatile.Read(ref count) + WritesOnEachPrimary;
        Wait.Until(() => Volatile.Read(ref count) >= target || load.IsCompleted);
        await stop.CancelAsync();

        RedisValue[] values = await database.StringGetAsync([.. await load], CommandFlags.DemandMaster);
        Assert.True(values.Length >= 2 * WritesOnEachPrimary);
        Assert.DoesNotContain(RedisValue.Null, values);
        RespLruServer heir = Assert.Single([first, second], server => Info(server).Contains("role:master"));
        Assert.Contains("sync_full:0\r\nsync_partial_ok:1", Info(heir));
    }

    private static string Info(RespLruServer server) => server.Execute("INFO").Text!;

    private static async Task<RespLruServer> StartReplicaAsync(ServerProcess primary)
    {
        RespLruServer replica = await RespLruServer.StartAsync(
            new RespLruOptions { Directives = { ["replicaof"] = $"127.0.0.1 {primary.Port}" } });
        Wait.Until(() => Info(replica).Contains("master_link_status:up"));
        return replica;
    }

    // One Sentinel is the quorum, and it loses patience sooner.
    private static string WriteConfiguration(TemporaryFolder folder, int port, int primaryPort)
    {
        string path = Path.Combine(folder.Path, "sentinel.conf");
        File.WriteAllText(path, File.ReadAllText(Repository.PathOf("deploy/sentinel.conf"))
            .Replace("port 26379", $"port {port}").Replace("7001 2", $"{primaryPort} 1")
            .Replace($"{Service} 5000", $"{Service} 2000"));
        return path;
    }

    /// <summary>Writes new keys until it is stopped, and gives those that WAIT confirmed.</summary>
    private static async Task<List<RedisKey>> WriteAsync(IDatabase database, Action confirmed, CancellationToken stop)
    {
        List<RedisKey> keys = [];
        for (int number = 0; !stop.IsCancellationRequested; number++)
        {
            // A batch keeps the two on one connection. WAIT speaks only for the writes of its own.
            IBatch batch = database.CreateBatch();
            Task<bool> write = batch.StringSetAsync($"key:{number}", number);
            Task<RedisResult> wait = batch.ExecuteAsync("WAIT", [1, 1000], CommandFlags.DemandMaster);
            try
            {
                batch.Execute();
                await Task.WhenAll(write, wait);
                if ((int)await wait >= 1)
                {
                    keys.Add($"key:{number}");
                    confirmed();
                }
            }
            catch (Exception error) when (error is RedisException or TimeoutException)
            {
                // There is no primary just now, so back off as an application would.
                await Task.Delay(10, CancellationToken.None);
            }
        }

        return keys;
    }
}
