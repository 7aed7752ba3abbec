using System.Text;
using RespLru.Tests.Support;

namespace RespLru.Tests.Scripting;

public sealed class EvalTests : ServerTest
{
    private const string ReturnOne = "e0e1f9fabfc9d4800c877a703b823ac0578ff8db";

    [Fact]
    public void Keys_and_arguments_arrive_as_bytes()
    {
        Client.Expect("EVAL 'return {KEYS, ARGV}' 2 a b \"\\x00\\xff\" ''", "[['a', 'b'], ['\\x00\\xff', '']]");
        Client.Expect("EVAL 'return #KEYS + #ARGV' 0", "0");
        Client.Expect("EVAL 'return 1' 2 a", "-ERR Number of keys can't be greater than number of args");
        Client.Expect("EVAL 'return 1' -1", "-ERR Number of keys can't be negative");
        Client.Expect("EVAL 'return 1' x", "-ERR value is not an integer or out of range");
    }

    [Fact]
    public void A_script_is_cached_until_a_flush()
    {
        Client.Expect($"EVALSHA {ReturnOne} 0", "-NOSCRIPT No matching script. Please use EVAL.");
        Client.Expect("SCRIPT LOAD 'return 1'", $"'{ReturnOne}'");
        Client.Expect($"EVALSHA {ReturnOne.ToUpperInvariant()} 0", "1");
        Client.Expect($"EVALSHA_RO {ReturnOne} 0", "1");
        Client.Expect($"SCRIPT EXISTS {ReturnOne} {ReturnOne}0 x", "[1, 0, 0]");
        Client.Expect("SCRIPT FLUSH later", "-ERR SCRIPT FLUSH only support SYNC|ASYNC option");
        Client.Expect("SCRIPT FLUSH async", "OK");
        Client.Expect($"SCRIPT EXISTS {ReturnOne}", "[0]");
    }

    [Fact]
    public void Only_the_500_latest_used_eval_scripts_stay_but_loaded_ones_all_do()
    {
        string loaded = Client.Call("SCRIPT LOAD 'return -1'").Text;
        string second = Client.Call("EVAL 'return redis.sha1hex(ARGV[1])' 0 'return 2'").Text;
        for (int i = 1; i <= 501; i++)
        {
            Client.Run($"EVAL 'return {i}' 0", $"EVALSHA {ReturnOne} 0");
        }

        Client.Expect($"SCRIPT EXISTS {loaded} {ReturnOne} {second}", "[1, 1, 0]");
    }

    [Fact]
    public void Long_eval_scripts_are_evicted_before_they_fill_the_memory_limit()
    {
        Client.Run("CONFIG SET lua-memory-limit 4mb", "EVAL 'return 1' 0");
        for (int i = 0; i < 100; i++)
        {
            Client.Expect($"EVAL 'return #[[{new string('x', 60_000 + i)}]] - {i}' 0", "60000");
        }

        Client.Expect($"SCRIPT EXISTS {ReturnOne}", "[0]");
    }

    [Fact]
    public void Read_only_forms_refuse_writes()
    {
        Client.Expect("EVAL_RO 'return redis.call(\"exists\", \"k\")' 0", "0");
        Client.ExpectError(
            "EVAL_RO 'redis.call(\"set\", \"k\", 1)' 0", "ERR Write commands are not allowed from read-only");
        Client.Expect(
            "EVAL_RO \"#!lua\\nreturn 1\" 0", "-ERR Can not execute a script with write flag using *_ro command.");
        Client.Expect("EVAL_RO \"#!lua flags=no-writes\\r\\nreturn 1\" 0", "1");
    }

    [Fact]
    public void A_script_runs_inside_a_transaction_and_trips_a_watch()
    {
        RespClient watcher = Connect();
        watcher.Run("WATCH undeclared", "MULTI", "PING");
        Client.Run("MULTI", "EVAL 'return redis.call(\"incr\", \"undeclared\")' 0", "INCR undeclared");

        Client.Expect("EXEC", "[1, 2]");
        watcher.Expect("EXEC", "nil-array");
    }

    [Fact]
    public void A_blocked_client_is_served_only_after_the_script()
    {
        RespClient waiter = Connect();
        waiter.Send("BLPOP jobs 0");
        Wait.Until(() => Client.Info("blocked_clients") == "1");

        Client.Expect("EVAL 'redis.call(\"rpush\", \"jobs\", \"a\") return redis.call(\"llen\", \"jobs\")' 0", "1");
        waiter.ExpectNext("['jobs', 'a']");
    }

    [Fact]
    public void A_script_starts_in_its_callers_database_and_protocol_2_and_changes_neither_for_others()
    {
        Client.Run("SELECT 3", "SET where three");
        Client.Run("EVAL 'redis.setresp(3) redis.call(\"select\", 4) setfenv(0, {}) setfenv(1, {})' 0");

        Client.Expect("GET where", "'three'");
        Client.Expect(
            "EVAL 'return {redis.call(\"get\", \"where\"), redis.call(\"get\", \"x\") == false, getfenv(0) == _G}' 0",
            "['three', 1, 1]");
    }

    [Fact]
    public void Replies_take_the_callers_protocol() => Client.UseResp3().Expect(
        "EVAL 'redis.setresp(3) return {false, {double = 1.5}, {map = {a = 1}}, "
        + "{set = {b = 1}}, {big_number = \"7\"}}' 0",
        "[false, double(1.5), {'a': 1}, ~['b'], big(7)]");

    [Fact]
    public void Out_of_memory_stops_a_script_only_before_it_has_written()
    {
        const string Grow = "return redis.call('set', 'new', 1)";
        Client.Run("MSET a 1 b 2 c 3", "CONFIG SET maxmemory-policy noeviction maxmemory 1");

        Client.ExpectError($"EVAL \"{Grow}\" 0", "OOM command not allowed");
        Client.ExpectError("EVAL \"#!lua\\nreturn 1\" 0", "OOM command not allowed");
        Client.Expect("EVAL \"#!lua flags=no-writes\\nreturn redis.call('get', 'a')\" 0", "'1'");
        Client.Expect($"EVAL \"#!lua flags=allow-oom\\n{Grow}\" 0", "OK");
        Client.Expect($"EVAL \"redis.call('del', 'new') {Grow}\" 0", "OK");
    }

    [Theory]
    [InlineData("error('a\\r\\n+OK')", "-ERR user_script:1: a  +OK (line 1)")]
    [InlineData("error({err = 'A b\\r\\n+OK'})", "-A b  +OK (line 1)")]
    [InlineData("error({})", "-ERR unknown error (line 1)")]
    [InlineData(
        "return 1 [[\r\n+OK]]",
        "-ERR Error compiling script (new function): user_script:2: '<eof>' expected near '[[  +OK]]'")]
    public void No_error_breaks_the_framing(string script, string reply)
    {
        Assert.Equal(reply, ScriptCase.Evaluate(Client, script));
        Client.Expect("PING", "PONG");
    }

    [Theory]
    [InlineData("return {tostring(math.ldexp(1, 2^32)), math.ldexp(1, -2^32)}", "['inf', 0]")]
    [InlineData(
        "table.insert({}, 2^32 + 1, 'x')",
        "-ERR user_script:1: bad argument #2 to 'insert' (position out of bounds) (line 1)")]
    public void Positions_do_not_wrap_at_32_bits(string script, string reply) =>
        Assert.Equal(reply, ScriptCase.Evaluate(Client, script));

    [Theory]
    [InlineData("utf-8", "byte order mark")]
    [InlineData("utf-16", "UTF-16")]
    [InlineData("utf-16BE", "UTF-16")]
    public void A_file_that_an_editor_encoded_is_refused_with_the_cause(string name, string cause)
    {
        var encoding = Encoding.GetEncoding(name);
        byte[] source = [.. encoding.GetPreamble(), .. encoding.GetBytes("#!lua name=a\nreturn 1")];

        Assert.Contains(cause, Client.CallWith("EVAL", source, 0).Text, StringComparison.Ordinal);
        Assert.Contains(cause, Client.CallWith("FUNCTION", "LOAD", source).Text, StringComparison.Ordinal);
    }

    [Fact]
    public void A_server_that_runs_no_script_builds_no_lua_state()
    {
        Client.Run("SET k v", "INFO everything", "FUNCTION LIST", $"SCRIPT EXISTS {ReturnOne}");

        Assert.Equal("0", Client.Info("used_memory_vm_total"));
    }

    [Fact]
    public void A_script_cannot_forge_a_line_of_the_log()
    {
        using var server = ServerProcess.StartResplru();
        using RespClient client = server.Connect();

        client.CallWith("EVAL", "redis.log(redis.LOG_DEBUG, 'quiet') redis.log(redis.LOG_WARNING, 'a\\nb\\27', 7)", 0);

        server.Process.WaitForOutput("a b  7");
        Assert.DoesNotContain("quiet", server.Process.Output, StringComparison.Ordinal);
    }

    [Fact]
    public void There_is_no_debugger()
    {
        Client.Expect("SCRIPT DEBUG no", "OK");
        Client.Expect("SCRIPT DEBUG yes", "-ERR this server has no Lua debugger");
    }
}
