using System.Text;
using RespLru.Tests.Support;

namespace RespLru.Tests.Eviction;

/// <summary>How values in blocks take memory, keep it and give it back.</summary>
public sealed class BlockMemoryTests : ServerTest
{
    private static readonly string Numbers = string.Join(' ', Enumerable.Range(0, 4000));

    [Theory]
    [InlineData("SETRANGE big 3000000 x")]
    [InlineData("SADD big")]
    [InlineData("ZADD big")]
    public void A_large_value_changes_its_key_without_a_copy(string fill)
    {
        Client.Run(fill.EndsWith('x') ? fill : $"{fill} {Numbers}");
        uint BlocksOf(int database, string key) => Server.Thread.Invoke(
            state => state.Keyspace[database].OpenStored(Encoding.ASCII.GetBytes(key)).Contents.Blocks.Handle);
        uint blocks = BlocksOf(0, "big");
        Client.Run("RENAME big a-much-longer-name", "MOVE a-much-longer-name 1");
        Assert.NotEqual(0u, blocks);
        Assert.Equal(blocks, BlocksOf(1, "a-much-longer-name"));
        AuditKeyspace(Server);
    }

    [Fact]
    public void A_string_keeps_its_bytes_as_it_crosses_into_blocks_and_back()
    {
        string half = new('a', 20_000);
        Client.Run($"SET s {half} EX 100", $"APPEND s b{half}", "SETRANGE s 50000 end", "COPY s t", "SETBIT s 0 1");
        Client.Expect("GETRANGE t 19999 20001", "'aba'");
        Client.Expect("BITCOUNT t 40001 49999", "0");
        Client.Expect("GETRANGE t 0 0", "'a'");
        Client.Expect("TTL s", "100");
        Client.Run($"SET s {half}{half}c", $"SET s {half}{half}de");
        Client.Expect("GETRANGE s 39999 -1", "'ade'");
        AuditKeyspace(Server);
        Client.Run("SET s short");
        Client.Expect("GET s", "'short'");
    }

    [Fact]
    public void Results_that_are_not_stored_and_deleted_values_leave_no_blocks()
    {
        Client.Run($"SADD a {Numbers}", $"ZADD z {Numbers}", "SET text 1", "SUNION a a", "ZUNION 2 a z",
            "SDIFF a none");
        Client.ExpectError("ZUNIONSTORE out 3 a z text", "WRONGTYPE");
        Client.Run("SUNIONSTORE a a a", "DEL a z", "MEMORY PURGE");
        Assert.Equal(0, Server.Thread.Invoke(state => state.Keyspace.Store.Blocks.UsedBytes));
    }

    [Theory]
    [InlineData("SADD big ?a ?b")]
    [InlineData("HSET big ?a ?b ?c ?d")]
    [InlineData("ZADD big 1 ?a 2 ?b")]
    [InlineData("RPUSH big ?a ?b")]
    [InlineData("XADD big * ?a ?b")]
    [InlineData("APPEND big ?")]
    [InlineData("MSET ?a 1 ?b 2")]
    [InlineData("SET ? 1 EX 100")]
    public void When_the_system_refuses_memory_a_write_changes_nothing_and_the_server_goes_on(string template)
    {
        Server.Thread.Invoke(state => state.Keyspace.Store.Pages.SystemLimit = 6 << 20);
        string padding = new('x', 20_000);
        (long Bytes, long Changes) State() =>
            Server.Thread.Invoke(state => (state.Keyspace.UsedMemory, state.Keyspace.ChangeCount));
        string Write(int i) => template.Replace("?", $"{i}{padding}");
        int written = 0;
        while (!Client.Call(Write(written)).IsError)
        {
            Assert.InRange(++written, 1, 1000);
        }

        (long, long) before = State();
        Client.ExpectError(Write(written), "OOM");
        Assert.Equal(before, State());
        Assert.InRange(written, 10, 1000);
        AuditKeyspace(Server);
        Client.Run("FLUSHALL", Write(0));
    }
}
