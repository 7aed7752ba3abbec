using RespLru.Tests.Support;

namespace RespLru.Tests.Commands.Hashes;

public sealed class FieldExpiryTests : ServerTest
{
    [Theory]
    [InlineData(1)]
    [InlineData(100)]
    public void Fields_expire_one_by_one_and_the_key_goes_with_the_last(int valueLength)
    {
        Client.Run($"HSET h a 1 b 2 c 3 d {new string('v', valueLength)}");
        Client.Expect("HPEXPIRE h 1500 FIELDS 2 a missing", "[1, -2]");
        Client.Expect("HEXPIRE h 10 FIELDS 1 b", "[1]");
        Client.Expect("HEXPIREAT h 1800000020 FIELDS 1 c", "[1]");
        Client.Expect("HTTL h FIELDS 4 a b d missing", "[2, 10, -1, -2]");
        Client.Expect("HPTTL h FIELDS 1 a", "[1500]");
        Client.Expect("HEXPIRETIME h FIELDS 2 a c", "[1800000002, 1800000020]");
        Client.Expect("HPEXPIREAT h 1800000030000 FIELDS 1 d", "[1]");
        Client.Expect("HPEXPIRETIME h FIELDS 1 d", "[1800000030000]");

        Clock.Advance(TimeSpan.FromSeconds(11));
        Client.ExpectSorted("HKEYS h", "['c', 'd']");
        Clock.Advance(TimeSpan.FromSeconds(20));
        Wait.Until(() => Client.Call("DBSIZE").Number == 0);
    }

    [Theory]
    [InlineData("20 NX", "[1, 0]")]
    [InlineData("20 XX", "[0, 1]")]
    [InlineData("20 GT", "[0, 1]")]
    [InlineData("10 GT", "[0, 0]")]
    [InlineData("10 LT", "[1, 0]")]
    [InlineData("0 XX", "[0, 2]")]
    public void Conditions_treat_no_expiry_as_the_latest(string arguments, string reply)
    {
        Client.Run("HSET h lasting 1 expiring 2", "HEXPIRE h 10 FIELDS 1 expiring");
        Client.Expect($"HEXPIRE h {arguments} FIELDS 2 lasting expiring", reply);
    }

    [Fact]
    public void Setting_clears_an_expiry_and_adding_keeps_it()
    {
        Client.Run("HSET h a 1 b 2 c 3 d 4", "HEXPIRE h 10 FIELDS 4 a b c d");
        Client.Run("HSET h a 1", "HINCRBY h b 1", "HINCRBYFLOAT h c 1");
        Client.Expect("HPERSIST h FIELDS 3 d a missing", "[1, -1, -2]");
        Client.Expect("HTTL h FIELDS 4 a b c d", "[-1, 10, 10, -1]");
    }

    [Fact]
    public void Expiry_follows_a_copied_or_renamed_key()
    {
        Client.Run("HSET h a 1 b 2", "HEXPIRE h 10 FIELDS 1 a", "COPY h copy", "RENAME h moved");
        Clock.Advance(TimeSpan.FromSeconds(11));
        Client.Expect("HKEYS copy", "['b']");
        Client.Expect("HKEYS moved", "['b']");
    }

    [Theory]
    [InlineData("HEXPIRE h -1 FIELDS 1 a", "ERR invalid expire time, must be >= 0")]
    [InlineData("HPEXPIREAT h 70368744177664 FIELDS 1 a", "ERR invalid expire time in 'hpexpireat' command")]
    [InlineData("HEXPIRE h 1 FIELD 1 a", "ERR unknown argument: FIELD")]
    [InlineData("HTTL h FIELD 1 a", "ERR Mandatory argument FIELDS is missing or not at the right position")]
    [InlineData("HEXPIRE h 1 FIELDS 0 a", "ERR Parameter `numFields` should be greater than 0")]
    [InlineData("HEXPIRE h 1 FIELDS 2 a", "ERR wrong number of arguments")]
    [InlineData("HPERSIST h FIELDS 1 a b", "ERR The `numfields` parameter must match the number of arguments")]
    [InlineData("HTTL h FIELDS x a", "ERR Number of fields must be a positive integer")]
    public void Bad_arguments_change_nothing(string command, string error)
    {
        Client.Run("HSET h a 1");
        Client.Expect(command, $"-{error}");
        Client.Expect("HTTL h FIELDS 1 a", "[-1]");
    }
}
