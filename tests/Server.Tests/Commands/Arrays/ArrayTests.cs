using RespLru.Tests.Support;

namespace RespLru.Tests.Commands.Arrays;

/// <summary>The expected replies are those of Redis 8.</summary>
public sealed class ArrayTests : ServerTest
{
    [Fact]
    public void Gaps_read_as_null_and_the_key_goes_with_its_last_element()
    {
        Client.Expect("ARSET a 1 x y", "2");
        Client.Expect("ARMSET a 2 z 70 w", "1");
        Client.Expect("ARGETRANGE a 3 0", "[nil, 'z', 'x', nil]");
        Client.Expect("ARSCAN a 100 0 LIMIT 2", "[[70, 'w'], [2, 'z']]");
        Client.Expect("ARDEL a 70 70 5", "1");
        Client.Expect("ARLEN a", "3");
        Client.Expect("ARDELRANGE a 18446744073709551614 0", "2");
        Client.Expect("EXISTS a", "0");
    }

    [Fact]
    public void An_index_past_the_signed_range_is_text_or_a_big_number()
    {
        Client.Run("ARSET a 0 x", "ARSEEK a 18446744073709551614");
        Client.ExpectError("ARINSERT a y z", "ERR insert index overflow");
        Client.Expect("ARINSERT a y", "'18446744073709551614'");
        Client.Expect("ARNEXT a", "nil");
        Client.UseResp3().Expect("ARLEN a", "big(18446744073709551615)");
        Client.ExpectError("ARGETRANGE a 0 1000000", "ERR range exceeds maximum of 1000000 items");
    }

    [Fact]
    public void A_ring_keeps_its_newest_elements_and_its_expiry_when_it_is_resized()
    {
        Client.Expect("ARRING r 3 a b c d", "0");
        Client.Expect("ARLASTITEMS r 9", "['b', 'c', 'd']");
        Client.Run("EXPIRE r 100");
        Client.Expect("ARRING r 5 e", "3");
        Client.Expect("ARGETRANGE r 0 4", "['b', 'c', 'd', 'e', nil]");
        Client.Expect("ARRING r 2 f", "0");
        Client.Expect("ARLASTITEMS r 9 REV", "['f', 'e']");
        Client.Expect("TTL r", "100");
    }

    [Theory]
    [InlineData("0.1 0.2 text", "SUM", "'0.3'")]
    [InlineData("9223372036854775807 1", "SUM", "'9.2233720368547758e+18'")]
    [InlineData("inf 1 -inf", "SUM", "'nan'")]
    [InlineData("3 0.00001 2", "MIN", "'1e-05'")]
    [InlineData("text", "MAX", "nil")]
    [InlineData("-7.9 1e30", "OR", "-7")]
    [InlineData("a b a", "MATCH a", "2")]
    public void A_range_is_aggregated(string elements, string operation, string expected)
    {
        Client.Run($"ARSET a 62 {elements}");
        Client.Expect($"AROP a 99 0 {operation}", expected);
    }

    [Theory]
    [InlineData("MATCH foo NOCASE", "[0, 2]")]
    [InlineData("MATCH o MATCH B AND WITHVALUES", "[[2, 'fooBAR']]")]
    [InlineData("EXACT bar GLOB f*", "[1, 2]")]
    [InlineData("RE '^[[:digit:]]{2}$'", "[3]")]
    [InlineData("RE '\\xe9' NOCASE", "[4]")]
    [InlineData("RE '[z-a]'", "-ERR invalid regular expression: Invalid character range")]
    [InlineData("RE '(a{255}){255}'", "-ERR invalid regular expression: Its repetitions make it too large")]
    [InlineData("RE '^(a+)+$'", "[]")]
    public void Elements_are_found_by_their_text(string tests, string expected)
    {
        Client.Run($"ARSET a 0 Foo bar fooBAR 12 \"\\xe9\" \"\\xc9\" {new string('a', 5000)}!");
        Client.Expect($"ARGREP a - + {tests}", expected);
    }

    [Fact]
    public void An_expression_with_many_states_finds_a_match_at_the_end_of_a_long_element()
    {
        byte[] text = [.. new Random(1).GetItems("ab"u8, 5000), .. Enumerable.Repeat((byte)'a', 201), (byte)'c'];
        Client.CallWith("ARSET", "a", 0, text);
        Client.Expect("ARGREP a - + RE '(a|b)*a(a|b){200}c'", "[0]");
    }

    [Fact]
    public void A_checkpoint_and_a_copy_keep_their_own_elements_and_cursor()
    {
        Client.Run($"ARINSERT a x {new string('y', 200)}", "COPY a b");
        Checkpoint checkpoint = Server.Checkpoint();
        Client.Run("ARSET a 1 z", "ARSEEK a 9");
        Client.Expect("ARGET b 1", $"'{new string('y', 200)}'");

        Server.Restore(checkpoint);

        Client.Expect("ARGET a 1", $"'{new string('y', 200)}'");
        Client.Expect("ARNEXT a", "2");
    }
}
