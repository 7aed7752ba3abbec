using System.Buffers.Text;
using RespLru.Tests.Support;

namespace RespLru.Tests.Persistence;

/// <summary>Files that only an old Redis, a release candidate, Valkey or a module would write.</summary>
public sealed class ForeignFileTests : SnapshotTest
{
    private const string Deadline = "00409452A3030000";
    private const string ValkeyHash = $"02 01'f' 01'v' {Deadline} 01'g' 01'w' FFFFFFFFFFFFFFFF";
    private const string MinusZero = "0000000000000080";

    public static TheoryData<int> Versions { get; } = [.. Enumerable.Range(1, 14)];

    [Theory]
    [MemberData(nameof(Versions))]
    public async Task Every_version_loads_and_has_a_checksum_from_5_on(int version)
    {
        byte[] body = Bytes($"'REDIS{version:D4}' FE00 FD FFFFFF7F 00 01'k' 01'v' FF");
        await LoadAsync(version < 5 ? body : WithChecksum(body));
        Client.Expect("EXPIRETIME k", $"{int.MaxValue}");
        if (version >= 5)
        {
            await Assert.ThrowsAsync<IOException>(() => LoadAsync(body));
        }
    }

    [Theory]
    [InlineData("REDIS0012", "16", "02 81000003A352944000 01'f' 01'v' 00 01'g' 01'w'")]
    [InlineData("REDIS0012", "17", $"1F 1F000000 0600 81'f'02 81'v'02 F4{Deadline}09 81'g'02 81'w'02 0001 FF")]
    [InlineData("VALKEY080", "16", ValkeyHash)]
    public async Task A_hash_with_field_expiry_loads(string header, string type, string value)
    {
        await LoadAsync(WithChecksum(Bytes($"'{header}' {type} 01'k' {value} FF")));
        Client.Expect("HMGET k f g", "['v', 'w']");
        Client.Expect("HPEXPIRETIME k FIELDS 2 f g", "[4000000000000, -1]");
    }

    [Theory]
    [InlineData("00FFFF")]
    [InlineData("7FFF")]
    public void Both_ways_to_end_a_listpack_entry_of_16383_bytes_are_read_and_the_older_is_written(string backLength)
    {
        string text = new('x', 16_378);
        int size = 6 + 16_383 + (backLength.Length / 2) + 1;
        string listpack = $"{size & 0xFF:X2}{size >> 8:X2}0000 0100 F0 FA3F0000 '{text}' {backLength} FF";
        byte[] payload = WithChecksum(Bytes($"12 01 02 80{size:X8} {listpack} 0C00"));
        Assert.Equal("OK", Client.CallWith("RESTORE", "k", 0, payload).Text);
        Assert.Equal(text, Client.Call("LPOP k").Text);

        Client.Run("CONFIG SET rdbcompression no", $"XADD s 1-1 f {text}");
        Assert.Contains("7800FFFF", Convert.ToHexString(Client.Call("DUMP s").Bytes));
    }

    [Fact]
    public void A_payload_of_Valkey_9_restores()
    {
        Assert.Equal("OK", Client.CallWith("RESTORE", "k", 0, WithChecksum(Bytes($"16 {ValkeyHash} 5000"))).Text);
        Client.Expect("HPEXPIRETIME k FIELDS 2 f g", "[4000000000000, -1]");
    }

    [Fact]
    public async Task The_latest_possible_deadline_is_still_a_deadline()
    {
        await LoadAsync(WithChecksum(Bytes("'REDIS0012' FC FFFFFFFFFFFFFF7F 00 06'loaded' 01'v' FF")));
        Client.CallWith("RESTORE", "restored", long.MaxValue, Client.Call("DUMP loaded").Bytes, "ABSTTL");
        Client.Run("SET set v", $"PEXPIREAT set {long.MaxValue}");

        string latest = $"{Client.Call("PEXPIRETIME set")}";
        Assert.All(["loaded", "restored"], key => Client.Expect($"PEXPIRETIME {key}", latest));
        Client.Expect("PERSIST loaded", "1");
    }

    [Fact]
    public async Task A_score_of_minus_zero_keeps_its_sign_where_Redis_does()
    {
        string others = string.Concat(Enumerable.Range(100, 200).Select(i => $" 03'{i}' 000000000000F03F"));
        await LoadAsync(WithChecksum(Bytes(
            "'REDIS0010' 11 06'packed' 0E 0E000000 0200 81'a'02 82'-0'03 FF"
            + $" 05 05'large' 40C9 01'a' {MinusZero} {others} 05 05'small' 01 01'a' {MinusZero} FF")));

        Client.Expect("ZSCORE packed a", "'-0'");
        Client.Expect("ZSCORE large a", "'-0'");
        Client.Expect("ZSCORE small a", "'0'");
    }

    [Theory]
    [InlineData("'VALKEY081' FF", "its format, Valkey's version 81, is unknown: only 80 (Valkey 9) can be read")]
    [InlineData("'VALKEY080' 18 01'k' 00", "it holds an item of type 24 that only Valkey can read")]
    [InlineData("'VALKEY080' F3 00", "it holds an item of type 243 that only Valkey can read")]
    [InlineData("'REDIS0010' F6 00", "it has an encoding that only a release candidate of Redis wrote")]
    public async Task What_cannot_be_loaded_is_named(string file, string cause) =>
        Assert.EndsWith(cause, (await Assert.ThrowsAsync<IOException>(() => LoadAsync(Bytes(file)))).Message);

    [Theory]
    [InlineData("07 01'k'", "MBbloom--", "'MBbloom--' (Bloom filters)")]
    [InlineData("F7", "ft_index0", "'ft_index0' (search)")]
    [InlineData("06 01'k'", "my_type-1", "'my_type-1'")]
    public async Task Module_data_is_refused_by_name(string start, string name, string shown)
    {
        // The name's letters are those of base64url, so decoding packs them as an ID does.
        string id = Convert.ToHexString(Base64Url.DecodeFromChars(name + "AA"));
        string cause = $"it holds data of the Redis module type {shown}, which is not supported";
        RespReply reply = Client.CallWith("RESTORE", "k", 0, WithChecksum(Bytes($"07 81{id} 00 0C00")));
        Assert.Equal($"ERR Bad data format: {cause}", reply.Text);

        byte[] file = Bytes($"'REDIS0009' {start} 81{id}");
        Assert.EndsWith(cause, (await Assert.ThrowsAsync<IOException>(() => LoadAsync(file))).Message);
    }
}
