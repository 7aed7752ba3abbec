using RespLru.Tests.Support;

namespace RespLru.Tests.Commands.Streams;

public sealed class IdempotenceTests : ServerTest
{
    private const string Now = "1800000000000";

    protected override string[] Directives => ["stream-idmp-duration 10", "stream-idmp-maxsize 2"];

    [Fact]
    public void A_producer_s_repeat_gets_the_first_ID_until_newer_ones_push_it_out()
    {
        Client.Expect("XADD s IDMP p a * f 1", $"'{Now}-0'");
        Client.Expect("XADD s IDMP p a * f 2", $"'{Now}-0'");
        Client.Expect("XADD s IDMP q a * f 3", $"'{Now}-1'");
        Client.Run("XADD s IDMP p b * f 4", "XADD s IDMP p c * f 5");
        Client.Expect("XADD s IDMP p a * f 6", $"'{Now}-4'");
        Assert.Equal([2, 3, 5, 1], Counters());
    }

    [Theory]
    [InlineData("a 1 b 2", "b 2 a 1", 1)]
    [InlineData("a 1 b 2", "a 2 b 1", 2)]
    [InlineData("ab c", "a bc", 2)]
    [InlineData("a 1 a 1", "b 2 b 2", 2)]
    public void An_automatic_ID_goes_by_the_fields_in_any_order(string first, string second, int length)
    {
        Client.Run($"XADD s IDMPAUTO p * {first}", $"XADD s IDMPAUTO p * {second}");
        Client.Expect("XLEN s", $"{length}");
    }

    [Fact]
    public void An_ID_is_forgotten_after_the_duration_and_a_write_frees_it()
    {
        Client.Run($"XADD s IDMP p {new string('a', 5000)} * f v", "XADD s IDMP q a * f v");
        Clock.Advance(TimeSpan.FromMilliseconds(9999));
        Client.Expect("XADD s IDMP q a * f v", $"'{Now}-1'");
        Clock.Advance(TimeSpan.FromMilliseconds(1));
        Assert.Equal([0, 0, 2, 1], Counters());

        Client.Expect("XADD s IDMP q a * f v", "'1800000010000-0'");
        Assert.InRange(Client.Call("MEMORY USAGE s").Number, 1, 2000);
    }

    [Fact]
    public void Only_other_limits_make_a_stream_forget()
    {
        Client.Run("XADD s 1 f v", "XIDMPRECORD s p a 1", "XCFGSET s IDMP-DURATION 10");
        Client.Expect("XADD s IDMP p a * f v", "'1-0'");
        Client.Run("XCFGSET s IDMP-MAXSIZE 3");
        Client.Expect("XADD s IDMP p a * f v", $"'{Now}-0'");
    }

    [Fact]
    public void A_checkpoint_brings_back_what_was_remembered()
    {
        Client.Run("XADD s IDMP p a * f v", "CHECKPOINT SAVE one", "XADD s IDMP p b * f v", "XADD s IDMP p a * f v");
        Client.Run("CHECKPOINT RESTORE one");
        Assert.Equal([1, 1, 1, 0], Counters());
        Client.Expect("XADD s IDMP p a * f v", $"'{Now}-0'");
    }

    private long[] Counters() =>
    [
        .. from field in (string[])["pids-tracked", "iids-tracked", "iids-added", "iids-duplicates"]
           select Client.Call("XINFO STREAM s")[field].Number,
    ];
}
