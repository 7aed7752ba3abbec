using RespLru.Tests.Support;

namespace RespLru.Tests.Persistence;

public sealed class ArrayEncodingTests : SnapshotTest
{
    [Theory]
    [InlineData("00 08'abcdefgh'", "abcdefgh")]
    [InlineData("03 03'0.1'", "0.1")]
    [InlineData("01 FBFFFFFFFFFFFFFF", "-5")]
    [InlineData("02 000000000000F83F", "1.5")]
    [InlineData("02 0000000000000080", "-0.0")]
    [InlineData("02 000000000000B043", "1152921504606846976.0")]
    [InlineData("02 54E41071732AC93E", "0.000003")]
    public void Each_form_that_Redis_writes_gives_its_text_back(string element, string text)
    {
        Assert.Equal("OK", Restore($"01 01 06 03 {element}").Text);
        Client.Expect("ARSCAN k 0 9", $"[[3, '{text}']]");
        Client.Expect("ARNEXT k", "7");
    }

    [Theory]
    [InlineData("00 00")]
    [InlineData("01 02 00 00 01'a'")]
    [InlineData("01 00 00 04 01'a'")]
    [InlineData("02 00 05 00 01'a' 05 00 01'b'")]
    [InlineData("01 00 81FFFFFFFFFFFFFFFF 00 01'a'")]
    [InlineData("01 00 00 02 000000000000F87F")]
    public void An_array_that_no_commands_could_build_is_refused(string value) =>
        Assert.Equal("ERR Bad data format", Restore(value).Text);

    [Fact]
    public async Task A_file_has_version_14_only_while_it_holds_an_array()
    {
        Client.CallWith(["ARINSERT", "k", .. Enumerable.Range(0, 9000).Select(i => new string('v', i % 150))]);
        Client.Run("ARSET k 18446744073709551614 last", "SAVE");
        string[] expected = KeyspaceText.Read(Client);
        Assert.Equal("REDIS0014"u8, File.ReadAllBytes(SnapshotPath).AsSpan(0, 9));

        await RestartAsync();

        Assert.Equal(expected, KeyspaceText.Read(Client));
        Client.Run("DEL k", "SAVE");
        Assert.Equal("REDIS0010"u8, File.ReadAllBytes(SnapshotPath).AsSpan(0, 9));
    }

    /// <summary>We wrote the file, and it is never changed.</summary>
    [Fact]
    public async Task A_stored_file_loads()
    {
        await LoadAsync(File.ReadAllBytes(
            Repository.PathOf("tests/Server.Tests/Persistence/Fixtures/Arrays/version-14.rdb")));

        Client.Expect("ARGETRANGE log 0 4", $"['first', '12', '1.5', '{new string('x', 200)}', nil]");
        Client.Expect("ARGET log 18446744073709551614", "'last'");
        Client.Expect("ARNEXT log", "4");
        Client.Expect("ARSCAN plain 0 99", "[[70, '']]");
    }

    [Fact]
    public void Redis_8_and_we_restore_each_others_arrays()
    {
        using ServerProcess redis = ServerProcess.StartRedis();
        using var theirs = new RespClient(redis.EndPoint);
        Assert.SkipWhen(theirs.Call("ARLEN k").IsError, "This Redis has no arrays.");
        var random = new Random(1);
        Client.CallWith(["ARINSERT", "k", "", "text", .. Enumerable.Range(0, 2000).Select(_ =>
            $"{random.Next(-999, 999)}.{random.Next(200)}".Replace(".19", "", StringComparison.Ordinal))]);
        string[] expected = KeyspaceText.Read(Client);

        theirs.CallWith("RESTORE", "k", 0, Client.Call("DUMP k").Bytes);
        Client.Run("DEL k");
        Client.CallWith("RESTORE", "k", 0, theirs.Call("DUMP k").Bytes);

        Assert.Equal(expected, KeyspaceText.Read(Client));
    }

    private RespReply Restore(string value) =>
        Client.CallWith("RESTORE", "k", 0, WithChecksum(Bytes($"1C {value} 0E00")));
}
