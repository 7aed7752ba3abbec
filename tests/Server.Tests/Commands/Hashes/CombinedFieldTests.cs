using RespLru.Tests.Support;

namespace RespLru.Tests.Commands.Hashes;

public sealed class CombinedFieldTests : ServerTest
{
    [Fact]
    public void Fields_are_set_and_read_together_with_their_expiry()
    {
        Client.Expect("HSETEX h FNX EX 10 FIELDS 3 a 1 b 2 c 3", "1");
        Client.Expect("HSETEX h FXX FIELDS 2 a 9 z 9", "0");
        Client.Expect("HSETEX h FIELDS 1 a 4 KEEPTTL", "1");
        Client.Expect("HGETEX h PERSIST FIELDS 2 b z", "['2', nil]");
        Client.Expect("HGETEX h EX 99 FIELDS 1 c", "['3']");
        Client.Expect("HTTL h FIELDS 3 a b c", "[10, -1, 99]");
        Clock.Advance(TimeSpan.FromSeconds(11));
        Client.Expect("HGETDEL h FIELDS 4 a b b c", "[nil, '2', nil, '3']");
        Client.Expect("EXISTS h", "0");
    }

    [Fact]
    public void A_time_that_has_passed_deletes_the_fields()
    {
        Client.Run("HSET h a 1 b 2");
        Client.Expect("HGETEX h PXAT 1 FIELDS 1 a", "['1']");
        Client.Expect("HSETEX h EX 0 FIELDS 2 b 3 c 4", "1");
        Client.Expect("EXISTS h", "0");
    }
}
