using System.Text.Json;
using NRedisStack;
using NRedisStack.Json.DataTypes;
using NRedisStack.RedisStackCommands;
using StackExchange.Redis;

namespace RespLru.Tests.Clients;

public sealed class NRedisStackResp2Tests : NRedisStackTests
{
    protected override RedisProtocol? Protocol => RedisProtocol.Resp2;
}

public sealed class NRedisStackResp3Tests : NRedisStackTests
{
    protected override RedisProtocol? Protocol => RedisProtocol.Resp3;
}

public abstract class NRedisStackTests : ClientTest
{
    private static readonly Pet Rex = new("Rex", 3, true, ["old", "big"]);

    private JsonCommands Json => Database.JSON();

    [Fact]
    public async Task Objects_are_stored_and_read_back()
    {
        Assert.True(await Json.SetAsync("a", "$", Rex));
        Assert.False(Json.Set("a", "$", Rex, When.NotExists));
        Assert.True(Json.MSet([new KeyPathValue("b", "$", Rex with { Name = "Tom" })]));
        Assert.True(Json.Merge("b", "$", new { Age = 4 }));

        Assert.Equivalent(Rex, await Json.GetAsync<Pet>("a"));
        Assert.Equal(["old", "big"], Json.GetEnumerable<string>("a", "$.Tags[*]"));
        Assert.Equal(["[3]", "[4]", null], Json.MGet(["a", "b", "c"], "$.Age").Select(text => (string?)text));
        Assert.Equal("[\n\t\"Tom\"\n]", Json.Get("b", indent: "\t", newLine: "\n", path: "$.Name").ToString());
        using var both = JsonDocument.Parse(Json.Get("a", ["$.Age", "$.Name"]).ToString());
        Assert.Equal(3, both.RootElement.GetProperty("$.Age")[0].GetInt32());
    }

    [Fact]
    public void Values_are_described()
    {
        Json.Set("a", "$", Rex);
        Assert.Equal([JsonType.STRING, JsonType.INTEGER, JsonType.BOOLEAN, JsonType.ARRAY], Json.Type("a", "$.*"));
        Assert.Equal([JsonType.OBJECT], Json.Type("a"));
        Assert.Equal(["Name", "Age", "IsGood", "Tags"], Json.ObjKeys("a", "$").Single());
        Assert.Equal([4L], Json.ObjLen("a"));
        Assert.Equal([3L, null, null, null], Json.StrLen("a", "$.*"));
        Assert.Equal(["[", "old", "big"], Json.Resp("a", ".Tags").Select(item => item.ToString()));
        Assert.InRange(Json.DebugMemory("a"), 20, 100);
    }

    [Fact]
    public void Values_are_changed_in_place()
    {
        Json.Set("a", "$", Rex);
        Assert.Equal([4.5], Json.NumIncrby("a", "$.Age", 1.5));
        Assert.Equal([4L], Json.StrAppend("a", "y", "$.Name"));
        Assert.Equal([false], Json.Toggle("a", "$.IsGood"));
        Assert.Equal([3L], Json.ArrAppend("a", "$.Tags", "shy"));
        Assert.Equal([4L], Json.ArrInsert("a", "$.Tags", 0, "new"));
        Assert.Equal([2L], Json.ArrIndex("a", "$.Tags", "big"));
        Assert.Equal("\"shy\"", Json.ArrPop("a", "$.Tags").Single().ToString());
        Assert.Equal([2L], Json.ArrTrim("a", "$.Tags", 1, 2));
        Assert.Equal([2L], Json.ArrLen("a", "$.Tags"));
        Assert.Equal(1, Json.Clear("a", "$.Age"));
        Assert.Equal(1, Json.Del("a", "$.Tags"));
        Assert.Equal("""{"Name":"Rexy","Age":0,"IsGood":false}""", Json.Get("a").ToString());
        Assert.Equal(1, Json.Forget("a"));
    }

    private sealed record Pet(string Name, int Age, bool IsGood, string[] Tags);
}
