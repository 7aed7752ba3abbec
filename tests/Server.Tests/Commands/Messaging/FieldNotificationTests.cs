using RespLru.Tests.Support;

namespace RespLru.Tests.Commands.Messaging;

public sealed class FieldNotificationTests : ServerTest
{
    [Fact]
    public void Each_kind_of_channel_names_the_fields()
    {
        RespClient listener = Listen("STIVh");
        Client.Run("HSET key a 1 bb 2");
        listener.ExpectNext("['pmessage', '*', '__subkeyspace@0__:key', 'hset|1:a,2:bb']");
        listener.ExpectNext("['pmessage', '*', '__subkeyevent@0__:hset', '3:key|1:a,2:bb']");
        listener.ExpectNext(@"['pmessage', '*', '__subkeyspaceitem@0__:key\na', 'hset']");
        listener.ExpectNext(@"['pmessage', '*', '__subkeyspaceitem@0__:key\nbb', 'hset']");
        listener.ExpectNext("['pmessage', '*', '__subkeyspaceevent@0__:hset|key', '1:a,2:bb']");
    }

    [Fact]
    public void Only_the_fields_that_changed_are_named()
    {
        RespClient listener = Listen("Sh");
        Client.Run("HSETEX h EX 1 FIELDS 2 a 1 b 2", "MULTI", "HDEL h z b", "HGET h a", "EXEC");
        Clock.Advance(TimeSpan.FromSeconds(2));
        Assert.Equal(
            ["hset|1:a,1:b", "hexpire|1:a,1:b", "hdel|1:b", "hexpired|1:a"],
            Enumerable.Range(0, 4).Select(_ => listener.Read()[3].Text));
    }

    [Fact]
    public void Replacing_a_value_is_an_overwrite_and_changing_it_is_not()
    {
        RespClient listener = Listen("Koc");
        Client.Run("SET a 1", "INCR a", "SET a 5", "SADD s x", "RENAME s a", "PUBLISH end end");
        Assert.Equal(
            ["overwritten", "overwritten", "type_changed", "end"],
            Enumerable.Range(0, 4).Select(_ => listener.Read()[3].Text));
    }

    private RespClient Listen(string classes)
    {
        RespClient listener = Connect();
        listener.Run($"CONFIG SET notify-keyspace-events {classes}", "PSUBSCRIBE *");
        return listener;
    }
}
