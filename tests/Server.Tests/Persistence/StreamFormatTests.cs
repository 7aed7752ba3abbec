using System.Text;
using RespLru.Tests.Support;

namespace RespLru.Tests.Persistence;

/// <summary>The encodings of streams that Redis 8 brought, in versions 13 and 14 of the format.</summary>
public sealed class StreamFormatTests : SnapshotTest
{
    /// <summary>Each file holds what <see cref="AddIdempotent"/> and perhaps <see cref="AddReleased"/> make.</summary>
    [Theory]
    [InlineData("redis-8", true)]
    [InlineData("version-13", false)]
    [InlineData("version-14", true)]
    public async Task A_file_of_Redis_8_or_of_our_own_loads(string name, bool hasReleased)
    {
        string path = Repository.PathOf($"tests/Server.Tests/Persistence/Fixtures/Streams/{name}.rdb");
        await LoadAsync(File.ReadAllBytes(path));

        ExpectIdempotent(Client);
        if (hasReleased)
        {
            ExpectReleased(Client);
        }
    }

    [Fact]
    public async Task A_file_has_the_oldest_version_that_holds_its_streams()
    {
        AddIdempotent();
        AddReleased();
        Client.Run("CHECKPOINT SAVE all");
        Assert.Equal("0014", SavedVersion());
        Client.Run("XCLAIM jobs g bob 0 1-1", "XACK jobs g 3-1");
        Assert.Equal("0013", SavedVersion());
        Client.Run("COPY once copy", "DEL once");
        Assert.Equal("0013", SavedVersion());
        Client.Run("DEL copy");
        Assert.Equal("0010", SavedVersion());
        Client.Run("CHECKPOINT RESTORE all");
        Assert.Equal("0014", SavedVersion());

        await RestartAsync();

        ExpectIdempotent(Client);
        ExpectReleased(Client);
    }

    [Fact]
    public void Redis_8_restores_our_payloads()
    {
        using ServerProcess redis = ServerProcess.StartRedis();
        using RespClient theirs = redis.Connect();
        Assert.SkipWhen(Version.Parse(theirs.Info("redis_version")) < new Version(8, 8), "It needs Redis 8.8.");
        AddIdempotent();
        AddReleased();

        Assert.All(["once", "jobs"], key =>
            Assert.Equal("OK", theirs.CallWith("RESTORE", key, 0, Client.Call($"DUMP {key}").Bytes).Text));

        ExpectIdempotent(theirs);
        ExpectReleased(theirs);
    }

    [Fact]
    public void A_loaded_stream_has_its_entries_and_nodes_and_grows_as_the_saved_one_does()
    {
        var random = new Random(1);
        string[] values =
            ["", "7", "-4096", "4611686018427387904", "-9223372036854775808", "007", new('v', 63), new('w', 20_000)];
        long milliseconds = 0;
        for (int round = 0; round < 20; round++)
        {
            Client.Run("DEL saved loaded", "CONFIG SET stream-node-max-entries 100");
            Add(random.Next(1, 150), "saved");
            Client.Run("CONFIG SET stream-node-max-entries 30");
            Assert.Equal("OK", Client.CallWith("RESTORE", "loaded", 0, Client.Call("DUMP saved").Bytes).Text);
            Add(40, "saved", "loaded");

            Assert.All(["XRANGE {0} - +", "XREVRANGE {0} + -", "XINFO STREAM {0}"], command => Assert.Equal(
                Client.Call(string.Format(null, command, "saved")).ToString(),
                Client.Call(string.Format(null, command, "loaded")).ToString()));
        }

        void Add(int entries, params string[] keys)
        {
            for (; entries > 0; entries--)
            {
                string id = $"{milliseconds += 1 + random.Next(100)}-{random.Next(300)}";
                string[] names = random.Next(5) == 0 ? ["other", "12"] : ["field"];
                string[] fields =
                    [.. names.SelectMany(name => new[] { name, values[random.Next(random.Next(values.Length) + 1)] })];
                Assert.All(keys, key => Assert.Equal(id, Client.CallWith(["XADD", key, id, .. fields]).Text));
            }
        }
    }

    [Fact]
    public void A_stream_whose_length_is_two_too_many_loads_with_a_warning()
    {
        const string Node = "10 0000000000000001 0000000000000001 1D 1D000000 0A00 0101 0001 0101 81'f'02 0001"
            + "0201 0001 0001 81'v'02 0401 FF";
        File.WriteAllBytes(SnapshotPath, WithChecksum(Bytes($"'REDIS0009' 0F 01's' 01 {Node} 03 0101 00 FF")));

        using ServerProcess program = ServerProcess.StartResplru("--dir", Folder.Path);
        using RespClient client = program.Connect();

        client.Expect("XLEN s", "1");
        client.Expect("XRANGE s - +", "[['1-1', ['f', 'v']]]");
        Assert.Contains("two more than their entries", program.Process.Output);
    }

    private static void ExpectIdempotent(RespClient client)
    {
        Assert.Contains(
            "'idmp-duration', 300, 'idmp-maxsize', 2, 'pids-tracked', 2, 'iids-tracked', 3, 'iids-added', 3, "
            + "'iids-duplicates', 1",
            client.Call("XINFO STREAM once").ToString());
        client.Expect("XADD once IDMP q 7 * f v", "'9000000000000-3'");

        // The order survives too: a new ID pushes out a, and not b.
        client.Expect("XADD once IDMP p c * f v", "'9000000000000-4'");
        client.Expect("XADD once IDMP p b * f v", "'9000000000000-2'");
        client.Expect("XADD once IDMP p a * f v", "'9000000000000-5'");
    }

    private static void ExpectReleased(RespClient client)
    {
        client.Expect("XPENDING jobs g", "[3, '1-1', '3-1', [['alice', '1']]]");
        RespReply claimed = client.Call("XREADGROUP GROUP g bob CLAIM 0 STREAMS jobs >")[0][1];
        Assert.Equal(
            [("3-1", long.MaxValue), ("1-1", 0), ("2-1", 1)],
            claimed.Items.Select(entry => (entry[0].Text, entry[3].Number)));
    }

    private void AddIdempotent() => Client.Run(
        "XADD plain 1-1 f v", "XADD once 9000000000000-0 f v", "XCFGSET once IDMP-DURATION 300 IDMP-MAXSIZE 2",
        "XADD once IDMP p a * f 1", "XADD once IDMP p b * f 2", "XADD once IDMP q 7 * f 3", "XADD once IDMP p a * f 1");

    // The test's clock may be ahead of a real Redis's, so the entry that stays is given a time long past.
    private void AddReleased() => Client.Run(
        "XADD jobs 1-1 f v", "XADD jobs 2-1 f v", "XADD jobs 3-1 f v", "XGROUP CREATE jobs g 0",
        "XREADGROUP GROUP g alice STREAMS jobs >", "XNACK jobs g FATAL IDS 1 3-1", "XNACK jobs g SILENT IDS 1 1-1",
        "XCLAIM jobs g alice 0 2-1 TIME 1000 JUSTID");

    private string SavedVersion()
    {
        Client.Run("SAVE");
        return Encoding.ASCII.GetString(File.ReadAllBytes(SnapshotPath).AsSpan("REDIS".Length, 4));
    }
}
