using RespLru.Persistence;
using RespLru.Storage;
using RespLru.Tests.Support;

namespace RespLru.Tests.Persistence;

public sealed class DamageTests : SnapshotTest
{
    [Theory]
    [InlineData("", "at offset 0: the file is empty")]
    [InlineData(
        "'REDIS0015' FF",
        "at offset 9: its format, version 15, is too new: versions 1 to 14 (up to Redis 8.8) can be read")]
    [InlineData("'port 6379'", "at offset 9: it does not start as a Redis snapshot does")]
    [InlineData("1F8B 0800", "at offset 4: it is compressed with gzip, and must be unpacked first")]
    [InlineData("'*2' 0D0A", "at offset 4: it is an append-only log, not a snapshot")]
    [InlineData(
        "'REDIS0009' 00 01'k' 05'ab'", "at offset 13: the data ends too soon: it is cut off, or a length is damaged")]
    [InlineData(
        "'REDIS0009' FF 0100000000000000",
        "at offset 18: the checksum does not match the contents, so the file is damaged")]
    [InlineData("'REDIS0009' 00 01'k' 00 00 01'k' 00", "at offset 17: a database has a key twice")]
    [InlineData(
        "'REDIS0009' FE10 00 01'k' 00", "at offset 15: it has keys in database 16, and the databases directive is 16")]
    [InlineData(
        "'REDIS0010' F5 01'x' FF 0000000000000000",
        "at offset 21: a function library does not load (ERR Missing library metadata)")]
    public async Task A_bad_file_stops_the_start_with_its_cause_and_is_left_alone(string notation, string expected)
    {
        byte[] file = Bytes(notation);
        IOException error = await Assert.ThrowsAsync<IOException>(() => LoadAsync(file, "save 1 0"));

        Assert.Equal($"Cannot load {SnapshotPath} {expected}", error.Message);
        Assert.Equal(file, File.ReadAllBytes(SnapshotPath));
    }

    [Fact]
    public async Task A_folder_in_the_file_s_place_stops_the_start()
    {
        Directory.CreateDirectory(SnapshotPath);
        IOException error = await Assert.ThrowsAsync<IOException>(() => RestartAsync());
        Assert.StartsWith($"Cannot load {SnapshotPath}: ", error.Message);
    }

    [Fact]
    public void A_file_cut_or_changed_at_any_byte_is_refused()
    {
        byte[] whole = SaveSample();
        Assert.Null(TryLoad(whole));
        for (int i = 0; i < whole.Length; i++)
        {
            Assert.Matches(@"\ACannot load .* at offset \d+: .+\z", TryLoad(whole[..i]));

            byte[] changed = [.. whole];
            changed[i] ^= (byte)(1 << (i % 8));
            Assert.Matches(@"\ACannot load .* at offset \d+: .+\z", TryLoad(changed));
        }
    }

    [Fact]
    public void A_mutated_file_with_a_right_checksum_is_refused_or_loads_soundly()
    {
        var random = new Random(1);
        byte[] body = SaveSample()[..^sizeof(ulong)];
        int loaded = Enumerable.Range(0, 1000).Count(_ => TryLoad(WithChecksum(Mutate(body, random))) is null);
        Assert.InRange(loaded, 50, 950);
    }

    [Fact]
    public void A_mutated_payload_from_Redis_is_refused_or_makes_a_key_that_works()
    {
        using ServerProcess process = ServerProcess.StartRedis("--rdbcompression", "no");
        using RespClient redis = process.Connect();
        SampleKeys.AddSmall(redis);
        byte[][] bodies =
            [.. redis.Call("KEYS *").Sorted().Items.Select(key => redis.CallWith("DUMP", key.Bytes).Bytes[..^10])];

        var random = new Random(1);
        int restored = 0;
        for (int round = 0; round < 3000; round++)
        {
            byte[] payload = WithChecksum([.. Mutate(bodies[round % bodies.Length], random), 12, 0]);
            string answer = Client.CallWith("RESTORE", "k", 0, payload, "REPLACE").Text;
            if (!answer.StartsWith("ERR Bad data format", StringComparison.Ordinal))
            {
                Assert.Equal("OK", answer);
                Assert.Equal("OK", Client.CallWith("RESTORE", "copy", 0, Client.Call("DUMP k").Bytes, "REPLACE").Text);
                restored++;
            }
        }

        Assert.InRange(restored, 100, 2900);
    }

    [Fact]
    public void A_reload_from_a_bad_file_keeps_the_data()
    {
        Client.Run("SET k v");
        File.WriteAllBytes(SnapshotPath, Bytes("'REDIS0010' 00 01'a' 01'b'"));

        Assert.Throws<IOException>(() => Server.Thread.Invoke(state => state.Snapshots.Reload(save: false)));
        Client.Expect("KEYS *", "['k']");
    }

    private static byte[] Mutate(byte[] original, Random random)
    {
        byte[] telling = [0x00, 0x01, 0x3F, 0x40, 0x7F, 0x80, 0x81, 0xC3, 0xF0, 0xF4, 0xFE, 0xFF];
        List<byte> bytes = [.. original];
        for (int edits = random.Next(1, 3); edits > 0 && bytes.Count > 0; edits--)
        {
            int at = random.Next(bytes.Count);
            switch (random.Next(6))
            {
                case 0:
                    bytes.RemoveAt(at);
                    break;
                case 1:
                    bytes.Insert(at, (byte)random.Next(256));
                    break;
                case 2 or 3:
                    bytes[at] = telling[random.Next(telling.Length)];
                    break;
                default:
                    bytes[at] += (byte)random.Next(-2, 3);
                    break;
            }
        }

        return [.. bytes];
    }

    private byte[] SaveSample()
    {
        SampleKeys.AddSmall(Client);
        SampleKeys.AddExpiringFields(Client);
        Client.Run("SAVE");
        return File.ReadAllBytes(SnapshotPath);
    }

    /// <summary>
    /// The message, or null if the file loads. It spares starting a server for each of thousands of files.
    /// </summary>
    private string? TryLoad(byte[] file) => Server.Thread.Invoke(state =>
    {
        try
        {
            state.Keyspace.Flush(null);
            new SnapshotLoader(state.SnapshotData, SnapshotPath, () => new MemoryStream(file)).Load();
            KeyspaceAudit.Verify(state.Keyspace);
            return null;
        }
        catch (IOException error)
        {
            return error.Message;
        }
    });
}
