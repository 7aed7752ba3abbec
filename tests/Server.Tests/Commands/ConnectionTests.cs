using RespLru.Tests.Support;

namespace RespLru.Tests.Commands;

public sealed class ConnectionTests : ServerTest
{
    [Fact]
    public void Hello_switches_the_protocol_and_reset_switches_it_back()
    {
        Client.Expect("HELLO 3 SETNAME me", "{'server': 'redis', 'version': '8.8.0', 'proto': 3, 'id': 1, "
            + "'mode': 'standalone', 'role': 'master', "
            + "'modules': [{'name': 'ReJSON', 'ver': 80800, 'path': '', 'args': []}]}");
        Client.Expect("HELLO 4", "-NOPROTO unsupported protocol version");
        Client.Run("SELECT 1", "SET k v");
        Client.Expect("RESET", "RESET");
        Assert.Equal('$', Client.Call("GET k").Kind);
        Client.Expect("DBSIZE", "0");
    }

    [Fact]
    public async Task A_password_is_needed_first()
    {
        await StartServerAsync("requirepass secret");
        Client.Expect("PING", "-NOAUTH Authentication required.");
        Client.ExpectError("HELLO 3", "NOAUTH HELLO must be called");
        Client.Expect("AUTH secre", "-WRONGPASS invalid username-password pair or user is disabled.");
        Client.ExpectError("AUTH other secret", "WRONGPASS");
        Client.Expect("AUTH secret", "OK");
        Client.Expect("ECHO hi", "'hi'");
        Client.Run("RESET");
        Client.ExpectError("PING", "NOAUTH");
        Client.Run("HELLO 2 AUTH default secret");
        Client.Expect("PING hi", "'hi'");
    }

    [Fact]
    public void Quit_runs_nothing_after_it()
    {
        Client.SendRaw([.. RespClient.Encode("QUIT"), .. RespClient.Encode("SET", "k", "v")]);
        Client.ExpectNext("OK");
        Client.ExpectClosed();
        Connect().Expect("DBSIZE", "0");
    }

    [Fact]
    public void An_unknown_command_is_quoted_without_breaking_the_framing()
    {
        Client.Expect("nope \"a\\r\\n+OK\" b", "-ERR unknown command 'nope', with args beginning with: 'a  +OK' 'b' ");
        Client.Expect("object nope", "-ERR unknown subcommand 'nope'. Try OBJECT HELP.");
        Client.Expect("gEt", "-ERR wrong number of arguments for 'get' command");
        Client.Expect("OBJECT FREQ", "-ERR wrong number of arguments for 'object|freq' command");
        Assert.Contains("IDLETIME key", Client.Call("OBJECT HELP").Texts);
    }

    [Fact]
    public async Task Thousands_of_databases_cost_nothing_until_used()
    {
        await StartServerAsync("databases 2000");
        Client.Run("SELECT 1999", "SET k v");
        Client.Expect("SELECT 2000", "-ERR DB index is out of range");
        Assert.Equal(2, Server.Thread.Invoke(state => state.Keyspace.Databases.Count()));
    }
}
