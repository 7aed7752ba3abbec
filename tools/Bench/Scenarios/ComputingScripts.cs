namespace RespLru.Bench.Scenarios;

/// <summary>Scripts that call no command, so that all their cost is the Lua machine's.</summary>
internal static class ComputingScripts
{
    private const int TurnsPerRound = 3;

    private static readonly Target NearRedis = Target.AtMostRedis(1.2);

    private static readonly (string Label, string Source)[] Targeted =
    [
        ("Arithmetic loop", "local x = 0 for i = 1, 100000 do x = (x + i * 2) % 1000003 end return x"),
        ("Recursive Fibonacci", """
            local function fib(n) if n < 2 then return n end return fib(n - 1) + fib(n - 2) end
            return fib(22)
            """),
        ("List of 20,000 from 1", "local t = {} for i = 1, 20000 do t[i] = i end return t[20000]"),
        ("List of 20,000 from 2", "local t = {} for i = 2, 20001 do t[i] = i end return t[20001]"),
        ("String from 5,000 parts", """
            local parts = {}
            for i = 1, 5000 do parts[#parts + 1] = 'item:' .. i end
            return #table.concat(parts, ',')
            """),
        ("String by 2,000 appends", "local s = '' for i = 1, 2000 do s = s .. 'word ' end return #s"),
        ("Memory count in 100,000 insertions", """
            local t = {}
            for i = 1, 100000 do
              t[i] = 'v' .. i
              if i % 100 == 0 then collectgarbage('count') end
            end
            return #t
            """),
    ];

    /// <summary>What leans on the collector, on hashing, or on the interpreter's slower paths.</summary>
    private static readonly (string Label, string Source)[] Unfavourable =
    [
        ("List of 20,000, backward", "local t = {} for i = 20000, 1, -1 do t[i] = i end return #t"),
        ("20,000 string keys", """
            local t, sum = {}, 0
            for i = 1, 20000 do t['k' .. i] = i end
            for _, v in pairs(t) do sum = sum + v end
            return sum
            """),
        ("20,000 small tables", """
            local t, sum = {}, 0
            for i = 1, 20000 do t[i] = {x = i, y = 2} end
            for _, p in ipairs(t) do sum = sum + p.x * p.y end
            return sum
            """),
        ("Method calls", """
            local Counter = {} Counter.__index = Counter
            function Counter:add(n) self.total = self.total + n end
            local counter = setmetatable({total = 0}, Counter)
            for i = 1, 20000 do counter:add(i) end
            return counter.total
            """),
        ("Library calls", """
            local sum, text = 0, 'abcdefgh'
            for i = 1, 20000 do sum = sum + math.floor(i / 3) + text:byte(bit.band(i, 7) + 1) end
            return sum
            """),
        ("1,000 caught errors", """
            local caught = 0
            for i = 1, 1000 do if not pcall(error, 'no') then caught = caught + 1 end end
            return caught
            """),
    ];

    public static void Run(Trial trial) => trial.WithServers([], _ => { }, servers =>
    {
        Array.ForEach(Targeted, script => Compare(trial, servers, script.Label, script.Source, NearRedis));
        Array.ForEach(Unfavourable, script => Compare(trial, servers, script.Label, script.Source));
    });

    private static void Compare(
        Trial trial, IReadOnlyList<Server> servers, string label, string source, params Target[] targets)
    {
        if (!trial.Wants(label))
        {
            return;
        }

        var cpu = new Metric($"{label}, CPU", "µs", targets);
        string? expected = null;
        trial.Interleave(
            servers,
            server =>
            {
                (TimeSpan before, int runs) = (server.CpuTime, 0);
                for (; server.CpuTime - before < trial.SampleLength / TurnsPerRound; runs++)
                {
                    string? reply = server.Client.Call("EVAL", source, "0");
                    if (reply != (expected ??= reply))
                    {
                        throw new BenchException($"{label} gave {reply}, and not {expected}");
                    }
                }

                trial.Record(cpu, server, (server.CpuTime - before).TotalMicroseconds / runs);
            },
            TurnsPerRound);
    }
}
