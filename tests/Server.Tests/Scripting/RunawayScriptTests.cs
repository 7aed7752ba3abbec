using System.Globalization;
using RespLru.Tests.Support;

namespace RespLru.Tests.Scripting;

/// <summary>Whatever a script does to the stack or the heap, it gets an error and the server goes on.</summary>
public sealed class RunawayScriptTests : ServerTest
{
    private const string Deep = "local t = {} for i = 1, 2e5 do t = {t} end ";

    /// <summary>A few tables that spell more than any memory could hold.</summary>
    private const string Wide = "local t = {('x'):rep(1000)} for i = 1, 15 do t = {t, t, t, t} end ";

    [Theory]
    [InlineData("local function f() f() end f()", "stack overflow")]
    [InlineData("local function f() error(select(2, pcall(f)), 0) end f()", "C stack overflow")]
    [InlineData("local function f() table.sort({1, 2}, f) end f()", "C stack overflow")]
    [InlineData("local function f() coroutine.wrap(f)() end f()", "C stack overflow")]
    [InlineData("return setmetatable({}, {__index = function(t, k) return t[k] end}).x", "C stack overflow")]
    [InlineData("local t = setmetatable({}, {__tostring = tostring}) return tostring(t)", "C stack overflow")]
    [InlineData("assert(loadstring(('do '):rep(1e5)))", "too many syntax levels")]
    [InlineData("assert(loadstring('return ' .. ('{'):rep(1e5)))", "too many syntax levels")]
    [InlineData("assert(loadstring('return a' .. ('.a'):rep(2e5)))", "too many syntax levels")]
    [InlineData(Deep + "cjson.encode_max_depth(1e9) return cjson.encode(t)", "excessive nesting")]
    [InlineData("cjson.decode_max_depth(1e9) return cjson.decode(('['):rep(1e6))", "too many nested")]
    [InlineData("return cmsgpack.unpack(('\\145'):rep(1e6))", "stack overflow")]
    [InlineData("return string.rep('x', 2^40)", "not enough memory")]
    public void Runaway_depth_is_an_error(string script, string error) => ExpectFailure(script, error);

    [Theory]
    [InlineData("local s = 'x' while true do s = s .. s end")]
    [InlineData("local t = {} for i = 1, 1 / 0 do t[i] = i end")]
    [InlineData("local t = {} for i = 1, 1 / 0 do t[-i] = i end")]
    [InlineData("local t = {} for i = 1, 2e4 do t[i] = i end local function f() table.sort(t, f) end f()")]
    [InlineData("local t while true do t = {t} end")]
    [InlineData("local f while true do local g = f f = function() return g end end")]
    [InlineData("local t = {} while true do pcall(function() t[#t + 1] = ('x'):rep(1000) end) end")]
    [InlineData("local t = {} for i = 1, 1 / 0 do t[i] = ('x'):rep(1000):gmatch('x') end")]
    [InlineData("local t, p = {}, ('x'):rep(1000) for i = 1, 1000 do t[i] = p:gmatch(p) end")]
    [InlineData("local t = {} for i = 1, 1 / 0 do t[i] = coroutine.wrap(function() end) end")]
    [InlineData("local n, t = ('n'):rep(1e5) while true do t = {t, loadstring('local '..n..' '..n..'()')} end")]
    [InlineData("local function f(...) return 1 + f(1, ...) end f()")]
    [InlineData("local s = ('x'):rep(1e5) return s:gsub('x', s)")]
    [InlineData("local s = ('x'):rep(1e5) load(function() return s end)")]
    [InlineData("return loadstring('return {' .. ('1,'):rep(1e5) .. '}')")]
    [InlineData("return cjson.decode('[' .. ('[],'):rep(3e5) .. '0]')")]
    [InlineData("local s = ('x'):rep(1e6) redis.call('echo', s, s, s, s, s)")]
    [InlineData("redis.call('sadd', 's', 'a') return #redis.call('srandmember', 's', -400000)")]
    [InlineData(Wide + "return cjson.encode(t)")]
    [InlineData(Wide + "return cmsgpack.pack(t)")]
    [InlineData(Wide + "return t")]
    public void Runaway_allocation_is_an_error(string script)
    {
        Client.Run("CONFIG SET lua-memory-limit 4mb");
        ExpectFailure(script, "ERR not enough memory");
    }

    [Fact]
    public void A_pattern_of_any_depth_matches() =>
        Assert.Equal(300_000, Client.CallWith("EVAL", "return #('a'):rep(3e5):match(('a?'):rep(3e5))", "0").Number);

    [Fact]
    public void A_huge_error_is_cut() =>
        Assert.InRange(Client.CallWith("EVAL", "error(('x'):rep(1e6), 0)", "0").Bytes.Length, 65_536, 66_000);

    [Fact]
    public void The_descriptions_of_functions_count_against_the_limit()
    {
        Client.Run("CONFIG SET lua-memory-limit 4mb");
        RespReply[] replies = [.. Enumerable.Range(0, 8).Select(i => Client.CallWith("FUNCTION", "LOAD",
            $"#!lua name=l{i}\nredis.register_function{{function_name = 'f{i}', callback = function() end, "
            + "description = ('x'):rep(5e5)}"))];
        Assert.Equal("'l0'", replies[0].ToString());
        Assert.Contains("not enough memory", replies[^1].Text, StringComparison.Ordinal);
    }

    [Fact]
    public void Garbage_does_not_count_against_the_limit()
    {
        Client.Run("CONFIG SET lua-memory-limit 4mb");
        Client.Expect(
            "EVAL 'local n = 0 for i = 1, 500 do n = n + #string.rep(i % 10, 1e5) end return n' 0", "50000000");
    }

    [Fact]
    public void Info_counts_what_functions_keep_and_not_what_a_script_has_dropped()
    {
        long InfoBytes(string field) => long.Parse(Client.Info(field), CultureInfo.InvariantCulture);

        Client.CallWith("EVAL", "local s = ARGV[1]:rep(2) collectgarbage()", 0, new string('x', 3_000_000));
        Client.CallWith("FUNCTION", "LOAD", "#!lua name=l\nlocal kept "
            + "redis.register_function('keep', function() kept = ('x'):rep(5e6) end)");
        Client.Run("FCALL keep 0");

        Assert.InRange(InfoBytes("used_memory_vm_eval"), 10_000, 200_000);
        Assert.InRange(InfoBytes("used_memory_vm_functions"), 5_000_000, 5_200_000);
    }

    [Fact]
    public void A_reply_that_contains_itself_is_cut_off()
    {
        Client.Send("EVAL 'local t = {} t[1] = t return t' 0");
        for (int depth = 0; depth < 1024; depth++)
        {
            Assert.Equal("*1"u8, Client.ReadLine());
        }

        Client.ExpectNext("-ERR reached lua stack limit");
    }

    [Fact]
    public void No_script_can_change_how_strings_behave_for_the_next() =>
        ExpectFailure("getmetatable('').__index = nil", "Attempt to modify a readonly table");

    private void ExpectFailure(string script, string error)
    {
        RespReply reply = Client.CallWith("EVAL", script, 0);

        Assert.True(reply.IsError);
        Assert.Contains(error, reply.Text, StringComparison.Ordinal);
        Client.Expect("EVAL 'return (\"ok\"):upper()' 0", "'OK'");
    }
}
