using System.Net.Sockets;
using System.Text;
using RespLru.Tests.Support;

namespace RespLru.Stress.Fuzzing;

/// <summary>Lua programs, sent over a socket so that a second client can kill them.</summary>
internal sealed class LuaSourceTarget : ServerTarget
{
    private static readonly TimeSpan Patience = TimeSpan.FromMilliseconds(50);

    private static readonly string[] Programs =
    [
        "local t = {} for i = 1, 10, 2 do t[#t + 1] = i * 2 ^ 3 % 7 end return table.concat(t, ',', 1, 3)",
        "local function f(n, ...) if n <= 0 then return ... end return f(n - 1, n, ...) end return {select(2, f(5))}",
        "return {string.format('%5.2f %q %10s %x %c', 1.5, 'a', 'b', 255, 65), ('abc'):rep(3):sub(2, 5):byte(1, 2)}",
        "return {string.find('a (b) 12', '(%b())%s*(%d+)', 1), string.gsub('hello', '[^e-h]-()l', '%1', 2)}",
        "local t = {3, 1, 2, x = 1} table.insert(t, 2, 5) table.sort(t) table.remove(t, 1) return {unpack(t, 1, 3)}",
        "local t = setmetatable({}, {__index = function(_, k) return k .. 1 end}) return t.a .. [==[x]==] --[[ c ]]",
        "local c = coroutine.wrap(function(a) while a < 9 do a = coroutine.yield(a + 1) end end) return c(1) + c(2)",
        "local i = 0 repeat local j = i i = j + 1 if i == 3 then break end until i > 5 and not j or nil return i",
        "return {struct.unpack('>i2c3d', struct.pack('>i2c3d', 1, 'abc', 2), 1), struct.size('!4bi8')}",
        "return {bit.tohex(1, 4), bit.rol(1, 33), getfenv(1) and 1, string.char(65), math.fmod(7, 2), rawget({}, 1)}",
        "return {pcall(error, {err = 'x'}, 2), tonumber('10', 16), math.random(1, 5), math.ldexp(1, 3), '\\65\\n'}",
        "for k, v in pairs({1, [2] = 0x10, [3.5] = {}}) do redis.pcall('GET', k) end return loadstring('return 1')()",
        "return {cjson.encode({[1] = 1, [4] = 2}), cmsgpack.unpack_limit(cmsgpack.pack(1, {2}), 1, 0)}",
    ];

    private readonly byte[][] _corpus = [.. Programs.Select(Encoding.UTF8.GetBytes)];
    private readonly RespClient _client;
    private readonly RespClient _supervisor;

    public LuaSourceTarget()
    {
        _client = Watched.Connect();
        _supervisor = Watched.Connect();
    }

    // A program may rightly make garbage until it is killed. The watchdog caps what it holds.
    public override long MaxAllocatedBytes => long.MaxValue;

    public override byte[] NextInput(Random random) => Mutator.Mutate(random, _corpus);

    public override bool Accepts(byte[] input)
    {
        _client.SendWith("EVAL_RO", input, 0, input);

        // A mutated program may rightly loop for ever. It hangs only if it cannot be killed.
        while (!_client.Socket.Poll(Patience, SelectMode.SelectRead))
        {
            _supervisor.Call("SCRIPT KILL");
        }

        RespReply reply = _client.Read();
        Watched.Verify();
        return !reply.IsError;
    }

    public override void Dispose()
    {
        _client.Dispose();
        _supervisor.Dispose();
        base.Dispose();
    }
}
