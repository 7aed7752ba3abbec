using RespLru.Tests.Support;

namespace RespLru.Tests.Commands.Strings;

/// <summary>The expected replies are those of Redis 8.</summary>
public sealed class ConditionalStringTests : ServerTest
{
    [Theory]
    [InlineData("IFEQ hello", true)]
    [InlineData("IFEQ other", false)]
    [InlineData("IFNE hello", false)]
    [InlineData("IFDEQ 9555E8555C62DCFD", true)]
    [InlineData("IFDNE 9555e8555c62dcfd", false)]
    public void A_string_is_set_or_deleted_only_if_it_passes_the_test(string condition, bool passes)
    {
        Client.Run("MSET a hello b hello");
        Client.Expect("DIGEST a", "'9555e8555c62dcfd'");
        Client.Expect($"SET a new {condition}", passes ? "OK" : "nil");
        Client.Expect($"DELEX b {condition}", passes ? "1" : "0");
        Client.Expect("MGET a b", passes ? "['new', nil]" : "['hello', 'hello']");
    }

    [Fact]
    public void Several_strings_are_set_with_one_expiry_or_not_at_all()
    {
        Client.Expect("MSETEX 2 a 1 b 2 NX EX 10", "1");
        Client.Expect("MSETEX 2 a 3 c 3 XX", "0");
        Client.Expect("MSETEX 1 b 4 KEEPTTL", "1");
        Client.Expect("MGET a b c", "['1', '4', nil]");
        Clock.Advance(TimeSpan.FromSeconds(11));
        Client.Expect("EXISTS a b", "0");
    }

    [Fact]
    public void A_bounded_counter_limits_a_rate()
    {
        const string Take = "INCREX c BYINT 2 UBOUND 5 EX 60 ENX";
        Client.Expect(Take, "[2, 2]");
        Clock.Advance(TimeSpan.FromSeconds(10));
        Client.Expect(Take, "[4, 2]");
        Client.Expect(Take, "[4, 0]");
        Client.Expect($"{Take} SATURATE", "[5, 1]");
        Client.Expect("TTL c", "50");
        Client.UseResp3().Expect("INCREX c BYFLOAT -9 LBOUND -0.25 SATURATE", "[double(-0.25), double(-5.25)]");
    }

    [Fact]
    public void A_saturated_step_that_overflows_changes_nothing()
    {
        Client.Run("SET c -9223372036854775808");
        Client.ExpectError("INCREX c SATURATE LBOUND 1", "ERR applied increment would overflow");
        Client.Expect("GET c", "'-9223372036854775808'");
    }
}
