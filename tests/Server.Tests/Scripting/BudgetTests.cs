using System.Text;
using RespLru.Lua.Compiler;
using RespLru.Lua.Libraries;
using RespLru.Lua.Runtime;

namespace RespLru.Tests.Scripting;

/// <summary>When a Lua state polls its host and walks its heap, seen from a host that counts both.</summary>
public sealed class BudgetTests
{
    private const long Megabyte = 1 << 20;

    private readonly CountingHost _host = new();
    private readonly LuaState _state;

    public BudgetTests()
    {
        _state = new LuaState(_host);
        StandardLibraries.Open(_state, TimeProvider.System);
    }

    [Theory]
    [InlineData("while true do end")]
    [InlineData("repeat until false")]
    [InlineData("for i = 1, 1 / 0 do end")]
    [InlineData("for i = 1, 0, 0 do end")]
    [InlineData("local step = 0 for i = 1, 0, step do end")]
    [InlineData("local t = {1} for i in ipairs(t) do t[i + 1] = 1 end")]
    [InlineData("local t = {1} for k in pairs(t) do t[k + 1] = 1 end")]
    [InlineData("local function f(n) if n > 0 then f(n - 1) f(n - 1) end end f(100)")]
    [InlineData("local function f() return f() end f()")]
    public void Every_way_to_run_forever_can_be_stopped(string script)
    {
        _host.PollsLeft = 3;
        Assert.Equal("stopped", Assert.Throws<ScriptAbortedException>(() => Run(script)).Message);
    }

    [Fact]
    public void Asking_for_the_count_walks_nothing()
    {
        Run("return");
        int censuses = _host.Censuses;
        double grown = Run("""
            local t, before = {}, collectgarbage('count')
            for i = 1, 2000 do t[i] = i collectgarbage('count') end
            return collectgarbage('count') - before
            """).Number;

        Assert.Equal(censuses, _host.Censuses);
        Assert.InRange(grown * 1024, 2000 * LuaValue.Bytes, 200_000);
    }

    [Fact]
    public void A_growing_heap_is_walked_about_once_each_time_it_doubles()
    {
        Run("local t = {} for i = 1, 640 do t[i] = ('x'):rep(1e5) end");
        Assert.InRange(_host.Censuses, 3, 8);
    }

    [Fact]
    public void The_count_does_not_pile_up_garbage()
    {
        double most = Run("""
            local most = 0
            for i = 1, 300 do local s = ('x'):rep(1e5) most = math.max(most, collectgarbage('count')) end
            return most
            """).Number;
        Assert.InRange(most * 1024, Megabyte, 4 * Megabyte);
    }

    [Fact]
    public void Collecting_takes_garbage_out_of_the_count()
    {
        double freed = Run("""
            local t = {('x'):rep(1e6)}
            collectgarbage()
            local held = collectgarbage('count')
            t[1] = nil
            collectgarbage()
            return held - collectgarbage('count')
            """).Number;
        Assert.InRange(freed * 1024, 990_000, 1_010_000);
    }

    [Fact]
    public void Between_scripts_the_count_has_neither_their_values_nor_the_hosts()
    {
        Run("local t = {} for i = 1, 100 do t[i] = ('x'):rep(1e5) end");
        Run("local s = ('x'):rep(1e5)");
        long atRest = _state.Budget.BytesInUse;
        GC.KeepAlive(new byte[Megabyte]);

        Assert.InRange(atRest, 10_000, 100_000);
        Assert.Equal(atRest, _state.Budget.BytesInUse);
        Assert.InRange(Run("return collectgarbage('count')").Number * 1024, atRest, atRest + 50_000);
    }

    private LuaValue Run(string script)
    {
        using Budget.Work work = _state.Budget.BeginWork();
        Prototype code = LuaCompiler.Compile(Encoding.ASCII.GetBytes(script), new ChunkName("=test"u8), _state.Budget);
        LuaValue result = _state.MainThread.Invoke(new Closure(code, [], _state.Globals));
        _state.MainThread.Reset();
        return result;
    }

    private sealed class CountingHost : ILuaHost
    {
        public long MemoryLimitBytes => 512 * Megabyte;

        public int PollsLeft { get; set; } = int.MaxValue;

        public int Censuses { get; private set; }

        public void Poll() => PollsLeft = PollsLeft > 0 ? PollsLeft - 1 : throw new ScriptAbortedException("stopped");

        public void VisitRoots(MemoryCensus census) => Censuses++;
    }
}
