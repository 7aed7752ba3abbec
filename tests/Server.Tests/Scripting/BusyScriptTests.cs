using RespLru.Tests.Support;

namespace RespLru.Tests.Scripting;

public sealed class BusyScriptTests : ServerTest
{
    private const string Killed = "ERR Script killed by user with SCRIPT KILL...";

    [Theory]
    [InlineData("while true do end")]
    [InlineData("local function f() return f() end f()")]
    [InlineData("while true do pcall(function() repeat until false end) end")]
    [InlineData("while true do coroutine.resume(coroutine.create(function() for i = 1, 1 / 0 do end end)) end")]
    [InlineData("xpcall(error, function() while true do redis.call('ping') end end)")]
    [InlineData("string.find(('a'):rep(50), ('a*'):rep(50) .. 'b')")]
    [InlineData("local s = ('ab'):rep(1e6) while true do s:rep(4):find(s .. 'aa' .. s, 1, true) end")]
    [InlineData("local s = ('x'):rep(3e7) local a, b = s .. 'a', s .. 'b' while true do rawequal(a, b) end")]
    [InlineData("local a, t = ('x'):rep(3e7), {[('x'):rep(3e7)] = 1} while true do t[a] = t[a] end")]
    [InlineData("table.sort({1, 2}, function() while true do end end)")]
    public void An_endless_script_makes_others_busy_and_can_be_killed(string script)
    {
        RespClient runner = StartBusy("EVAL", script, 0);

        Client.Expect(
            "GET k", "-BUSY Redis is busy running a script. You can only call SCRIPT KILL or SHUTDOWN NOSAVE.");
        Client.ExpectError("FUNCTION KILL", "BUSY");
        Client.Expect("SCRIPT KILL", "OK");
        Assert.StartsWith(Killed, runner.Read().Text, StringComparison.Ordinal);
        Client.Expect("SCRIPT KILL", "-NOTBUSY No scripts in execution right now.");
        runner.Expect("EVAL 'return 1' 0", "1");
    }

    [Fact]
    public void A_busy_function_is_reported_and_can_be_killed()
    {
        Client.Run(
            "FUNCTION LOAD \"#!lua name=a\\nredis.register_function('spin', function() while true do end end)\"");
        RespClient runner = StartBusy("FCALL", "spin", 0, "x");

        Client.Expect(
            "SCRIPT KILL", "-BUSY Redis is busy running a script. You can only call FUNCTION KILL or SHUTDOWN NOSAVE.");
        Assert.Equal(["FCALL", "spin", "0", "x"], Client.Call("FUNCTION STATS")["running_script"]["command"].Texts);
        Client.Expect("FUNCTION KILL", "OK");
        runner.ExpectNext($"-{Killed} script: spin, on @user_function:2.");
    }

    [Fact]
    public void A_script_whose_caller_has_hung_up_can_still_be_killed()
    {
        StartBusy("EVAL", "while true do redis.call('get', 'k') end", 0).Dispose();

        Client.ExpectError("PING", "BUSY");
        Client.Expect("SCRIPT KILL", "OK");
        Wait.Until(() => !Client.Call("PING").IsError && Client.Info("connected_clients") == "1");
    }

    [Fact]
    public void A_transaction_that_met_a_busy_script_is_discarded()
    {
        RespClient other = Connect();
        other.Run("MULTI", "SET k v");
        RespClient runner = StartBusy("EVAL", "while true do end", 0);

        other.ExpectError("EXEC", "EXECABORT Transaction discarded because of: BUSY");
        Client.Run("SCRIPT KILL");
        runner.Read();
        other.Expect("GET k", "nil");
    }

    [Fact]
    public async Task A_script_that_has_written_cannot_be_killed_but_disposal_stops_it()
    {
        RespClient runner = StartBusy("EVAL", "redis.call('set', 'k', 1) while true do pcall(type) end", 0);
        Client.ExpectError("SCRIPT KILL", "UNKILLABLE");

        await Server.DisposeAsync().AsTask().WaitAsync(Wait.Limit, TestContext.Current.CancellationToken);

        Assert.StartsWith(
            "ERR Script stopped: the server is shutting down", runner.Read().Text, StringComparison.Ordinal);
    }

    private RespClient StartBusy(params object[] command)
    {
        Client.Run("CONFIG SET busy-reply-threshold 1");
        RespClient runner = Connect();
        runner.SendWith(command);
        Wait.Until(() => Client.Call("PING").IsError);
        return runner;
    }
}
