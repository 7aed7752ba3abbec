using RespLru.Engine;
using RespLru.Tests.Engine;
using RespLru.Tests.Support;

namespace RespLru.Tests.Security;

public sealed class RenamedCommandTests : ServerTest
{
    [Theory]
    [InlineData("FLUSHALL \"\"")]
    [InlineData("flushall '\"\"'")]
    public async Task A_removed_command_is_unknown_on_that_server_alone(string words)
    {
        RespClient elsewhere = Client;
        await StartServerAsync("rename-command " + words);

        Client.ExpectError("FLUSHALL", "ERR unknown command 'FLUSHALL'");
        Client.ExpectError("EVAL \"redis.call('flushall')\" 0", "ERR Unknown Redis command");
        Client.Expect("COMMAND LIST FILTERBY PATTERN flush*", "['flushdb']");
        elsewhere.Expect("FLUSHALL", "OK");
    }

    [Fact]
    public async Task A_renamed_command_keeps_its_subcommands_and_its_name_in_rules()
    {
        await StartServerAsync("rename-command CONFIG b840fc02-d524");
        Client.ExpectError("CONFIG GET maxkeys", "ERR unknown command");
        Client.Run("ACL SETUSER ann on nopass +config|get", "AUTH ann x");

        Client.Expect("B840FC02-D524 GET maxkeys", "['maxkeys', '0']");
        Client.ExpectError("b840fc02-d524 SET maxkeys 1", "NOPERM User ann has no permissions to run the 'config|set'");
    }

    [Fact]
    public async Task Effects_have_the_declared_names_and_replay_where_those_are_removed()
    {
        await StartServerAsync("rename-command rpush \"\"");
        (RespLruServer follower, RespClient followerClient) = (Server, Client);
        await StartServerAsync("rename-command rpush enqueue");
        var effects = new EffectRecorder(Server);

        Client.Run("ENQUEUE jobs one");
        effects.ReplayOn(follower, follower.Thread.Invoke(parts => parts.ClientFactory.Create(ClientRole.LogReplay)));

        followerClient.Expect("LRANGE jobs 0 -1", "['one']");
    }
}
