using RespLru.Persistence.Format;

namespace RespLru.Tests.Persistence;

/// <summary>
/// Values spelled out byte by byte: encodings that no Redis at hand writes, and ones that none should.
/// </summary>
public sealed class EncodingTests : SnapshotTest
{
    private const string Id = "00 00 00 00 00 00 00 05 00 00 00 00 00 00 00 01";

    // One node at 5-1 with the name f, and the entries 5-1 and 6-1.
    private const string Nodes = $"01 10 {Id} 28 28000000 0F00 0201 0001 0101 81'f'02 0001"
        + " 0201 0001 0001 81'a'02 0401  0201 0101 0001 81'b'02 0401 FF";

    private const string GroupWithOnePending = $"01 01'g' 05 01 01 {Id} E803000000000000 03";

    [Theory]
    [InlineData("00 C0 FF", "GET k", "'-1'")]
    [InlineData("00 C1 0080", "GET k", "'-32768'")]
    [InlineData("00 C2 FFFFFF7F", "GET k", "'2147483647'")]
    [InlineData("00 81 0000000000000002 'hi'", "GET k", "'hi'")]
    [InlineData("00 C3 06 0C 01'ab' E00101", "GET k", "'abababababab'")]
    [InlineData(
        "03 03 01'a' 03'1.5' 01'b' FE 01'c' FF", "ZRANGE k 0 -1 WITHSCORES", "['c', '-inf', 'a', '1.5', 'b', 'inf']")]
    [InlineData("09 12 02 01'a' 02 01 'xy' 00 FE01000000'b' 01 00 'z' FF", "HGETALL k", "['a', 'xy', 'b', 'z']")]
    [InlineData(
        "0A 37 37000000 2F000000 0900 00 01'a' 03 F1 02 FE80 03 C00080 04 F0000080 05 D000000080 06 E00000000000000080"
        + " 0A 4001'b' 04 8000000001'c' FF",
        "LRANGE k 0 -1",
        "['a', '0', '-128', '-32768', '-8388608', '-2147483648', '-9223372036854775808', 'b', 'c']")]
    [InlineData("0C 13 13000000 0D000000 0200 00 01'm' 03 03'2.5' FF", "ZSCORE k m", "'2.5'")]
    [InlineData("0D 14 14000000 0D000000 FFFF 00 01'f' FE03000000 FD FF", "HGETALL k", "['f', '12']")]
    [InlineData(
        "0E 02 0E 0E000000 0A000000 0100 00 01'a' FF 0D 0D000000 0A000000 0100 00 F3 FF",
        "LRANGE k 0 -1",
        "['a', '2']")]
    [InlineData("12 02 01 05'plain' 02 0A 0A000000 0100 81'a'02 FF", "LRANGE k 0 -1", "['plain', 'a']")]
    [InlineData("14 0D 0D000000 0200 81'a'02 DFFF02 FF", "SMEMBERS k", "['a', '-1']")]
    [InlineData(
        "18 00409452A3030000 02 06 01'f' 01'v' 00 01'g' 01'w'", "HPEXPIRETIME k FIELDS 2 f g", "[4000000000005, -1]")]
    [InlineData(
        "19 00409452A3030000 1F 1F000000 0600 81'g'02 81'w'02 F400409452A303000009 81'f'02 81'v'02 0001 FF",
        "HPEXPIRETIME k FIELDS 2 f g",
        "[-1, 4000000000000]")]
    [InlineData($"0F {Nodes} 02 06 01 00", "XRANGE k - +", "[['5-1', ['f', 'a']], ['6-1', ['f', 'b']]]")]
    [InlineData(
        $"0F {Nodes} 02 06 01 {GroupWithOnePending} 01 01'c' E803000000000000 01 {Id}",
        "XINFO GROUPS k",
        "[['name', 'g', 'consumers', 1, 'pending', 1, 'last-delivered-id', '5-1', 'entries-read', 1, 'lag', 1]]")]
    [InlineData(
        "15 00 00 0000 0000 0000 00 01 01'g' 0000 00 00 01 01'c' 184C5C18A3010000 FFFFFFFFFFFFFFFF 00",
        "XINFO CONSUMERS k g",
        "[['name', 'c', 'pending', 0, 'idle', 1000, 'inactive', -1]]")]
    public void An_encoding_is_read(string value, string command, string expected)
    {
        Assert.Equal("OK", Client.CallWith("RESTORE", "k", 0, WithChecksum(Bytes($"{value} 0C00"))).Text);
        Client.Expect(command, expected);
    }

    [Theory]
    [InlineData("00", "81 7FFFFFFFFFFFFFFF", "ends too soon")]
    [InlineData("00", "80 7FFFFF00 'x'", "ends too soon")]
    [InlineData("00", "82", "unknown encoding")]
    [InlineData("00", "C3 02 80 7FFFFF00 00'a'", "compressed string is damaged")]
    [InlineData("00", "C3 04 04 00'a' 2005", "compressed string is damaged")]
    [InlineData("01", "80 7FFFFFFF 01'a'", "ends too soon")]
    [InlineData("02", "02 01'1' C001", "set has a member twice")]
    [InlineData("02", "03 01'a' 01'b' 01'b'", "set has a member twice")]
    [InlineData("03", "01 01'a' FD", "score is not a number")]
    [InlineData("04", "02 01'f' 00 01'f' 00", "hash has a field twice")]
    [InlineData("05", "01 01'a' 000000000000F87F", "score is not a number")]
    [InlineData("05", "02 01'a' 0000000000000000 01'a' 000000000000F03F", "sorted set has a member twice")]
    [InlineData("08", "00", "unknown type 8")]
    [InlineData("0A", "0E 0E000000 0A000000 0100 05 01'a' FF", "ziplist is damaged")]
    [InlineData("0B", "0A 02000000 FFFFFFFF 0100", "intset is damaged")]
    [InlineData("10", "0A 0A000000 0100 81'f'02 FF", "lacks elements")]
    [InlineData("11", "0F 0F000000 0200 81'a'02 83'nan'04 FF", "score is not a number")]
    [InlineData("12", "01 03 00", "unknown form")]
    [InlineData("14", "0A 0A000000 0200 81'a'02 FF", "listpack is damaged")]
    [InlineData("14", "0C 0C000000 0100 F0FFFFFFFF FF", "listpack is damaged")]
    [InlineData("18", "FFFFFFFFFFFFFF7F 01 02 01'f' 00", "expiry time is out of range")]
    [InlineData("0F", $"{Nodes} 03 06 01 00", "length does not match")]
    [InlineData("0F", $"{Nodes} 02 05 09 00", "last ID is below")]
    [InlineData(
        "0F",
        $"01 10 {Id} 28 28000000 0F00 0201 0001 0101 81'f'02 0001"
            + " 0201 0101 0001 81'a'02 0401  0201 0001 0001 81'b'02 0401 FF 02 06 01 00",
        "IDs are out of order")]
    [InlineData("0F", $"{Nodes} 02 06 01 {GroupWithOnePending} 00", "has no consumer")]
    [InlineData("0F", $"{Nodes} 02 06 01 {GroupWithOnePending} 01 01'c' 0000000000000000 02 {Id} {Id}", "not its own")]
    [InlineData("0F", "00 00 0000 02 01'g' 0000 00 00 01'g' 0000 00 00", "group twice")]
    [InlineData("13", $"{Nodes} 02 0601 0501 0000 01 00", "more entries than were ever added")]
    public async Task A_value_that_no_commands_could_build_is_refused(string type, string value, string cause)
    {
        Client.Run("SET k before");
        byte[] payload = WithChecksum(Bytes($"{type} {value} 0C00"));
        Assert.Equal("ERR Bad data format", Client.CallWith("RESTORE", "k", 0, payload, "REPLACE").Text);
        Client.Expect("GET k", "'before'");

        byte[] file = WithChecksum(Bytes($"'REDIS0012' {type} 01'k' {value} FF"));
        Assert.Contains(cause, (await Assert.ThrowsAsync<IOException>(() => LoadAsync(file))).Message);
    }

    [Fact]
    public async Task Every_item_of_a_file_is_understood()
    {
        await LoadAsync(WithChecksum(Bytes(
            "'REDIS0006' FA 03'new' C001 F4 010203 FE01 FB0302 FD 00000070 F8 4064 00 01'a' 01'1'"
            + " FC 0100000000000000 00 04'gone' 00 02 05'empty' 00 F9 07 00 01'b' 01'2' FF")));

        Client.Run("SELECT 1");
        Client.ExpectSorted("KEYS *", "['a', 'b']");
        Client.Expect("OBJECT IDLETIME a", "100");
        Client.Expect("EXPIRETIME a", $"{0x70000000}");
        Client.Expect("EXPIRETIME b", "-1");
    }

    [Fact]
    public void The_checksum_has_its_catalogued_check_value() =>
        Assert.Equal(0xE9C6D914C4B8D9CA, Crc64.Append(0, "123456789"u8));

    [Fact]
    public void The_checksum_of_a_run_equals_that_of_its_bytes_one_by_one()
    {
        byte[] bytes = new byte[700];
        new Random(1).NextBytes(bytes);
        ulong expected = 0;
        for (int end = 1; end <= bytes.Length; end++)
        {
            expected = Crc64.Append(expected, [bytes[end - 1]]);
            int cut = end % 7;
            Assert.Equal(expected, Crc64.Append(Crc64.Append(0, bytes.AsSpan(..cut)), bytes.AsSpan(cut..end)));
        }
    }

    [Fact]
    public void What_is_compressed_expands_to_itself()
    {
        var random = new Random(1);
        int compressedCount = 0;
        for (int round = 0; round < 1500; round++)
        {
            byte[] alphabet = [.. Enumerable.Range(0, 1 << random.Next(9)).Select(letter => (byte)letter)];
            byte[] text = random.GetItems(alphabet, random.Next(1, 2 << random.Next(14)));
            byte[] room = new byte[text.Length];
            if (Lzf.Compress(text, room) is > 0 and int length)
            {
                byte[] expanded = new byte[text.Length];
                Assert.True(Lzf.TryExpand(room.AsSpan(0, length), expanded));
                Assert.True(text.AsSpan().SequenceEqual(expanded));
                Assert.False(Lzf.TryExpand(room.AsSpan(0, length - 1), expanded));
                compressedCount++;
            }
        }

        Assert.InRange(compressedCount, 300, 1400);
    }
}
