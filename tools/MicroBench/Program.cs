using System.CommandLine;
using RespLru.Bench;
using RespLru.Bench.Servers;
using RespLru.MicroBench;

var traces = new Argument<DirectoryInfo>("traces")
{
    Description = "A folder with hits.tsv, and a NAME.txt.gz for each trace that it names.",
}.AcceptExistingOnly();
var respLru = new Option<FileInfo>("--resplru") { Description = "The resplru program.", Required = true }
    .AcceptExistingOnly();
var redis = new Option<string>("--redis")
{
    Description = "The redis-server program.",
    DefaultValueFactory = _ => "redis-server",
};
var only = new Option<string>("--only") { Description = "Replay just the trace of this name." };
var rate = new Option<int>("--rate") { Description = "Requests a second to Redis. Default: as fast as it goes." };
var keys = new Option<string>("--keys") { Description = "The type of the keys.", DefaultValueFactory = _ => "int" }
    .AcceptOnlyFromAmong("int", "string");
var chart = new Option<FileInfo>("--chart") { Description = "An SVG file to draw the ratios in." };

return new RootCommand("Measures the caches, the simulator and the policies' hit ratios. Prints Markdown tables.")
{
    Measure("caches", "LruCache beside BitFaster's LRUs and MemoryCache.", [keys, chart],
        line => line.GetValue(keys) == "int"
            ? TypedCaches<int>.Run(line.GetValue(chart))
            : TypedCaches<string>.Run(line.GetValue(chart))),
    Measure("persistent", "The persistent LRU's time and bytes a version.", [], _ => PersistentVersions.Run()),
    Measure("simulator", "The simulator's time from 1M to 10M requests.", [], _ => SimulatorScaling.Run()),
    Measure("policies", "Simulated hit ratios beside hits.tsv and BitFaster's ConcurrentLfu.", [traces],
        line => PolicyComparison.Run(Folder(line))),
    Measure("sizes", "GDSF beside a textbook version and other policies, with sizes laid over the traces.", [traces],
        line => SizedComparison.Run(Folder(line))),
    Measure("advice", "Live advice beside the full simulator.", [respLru],
        line => AdviceAccuracy.Run(RespLruPeer(line))),
    Measure("advice-cost", "What live advice adds to a GET's CPU. It needs redis-benchmark.", [respLru],
        line => AdviceCost.Run(RespLruPeer(line))),
    Measure("replay", "LRU and ARC over TCP beside hits.tsv.", [traces, respLru],
        line => ServerReplay.CheckReference(Folder(line), RespLruPeer(line))),
    Measure("redis", "Hit ratios over TCP beside Redis's.", [traces, respLru, redis, only, rate],
        line => ServerReplay.CompareWithRedis(
            Folder(line), RespLruPeer(line), RedisPeer(line), line.GetValue(only), line.GetValue(rate))),
}.Parse(args).Invoke(new InvocationConfiguration { ProcessTerminationTimeout = null });

TraceFolder Folder(ParseResult line) => new(line.GetRequiredValue(traces).FullName);

Peer RespLruPeer(ParseResult line) => new("resplru", PeerKind.RespLru, line.GetRequiredValue(respLru).FullName);

Peer RedisPeer(ParseResult line)
{
    string program = line.GetRequiredValue(redis);
    return new("Redis", PeerKind.Redis, File.Exists(program) ? Path.GetFullPath(program) : program);
}

// A measurement returns whether its checks held.
static Command Measure(string name, string description, Symbol[] inputs, Func<ParseResult, bool> measurement)
{
    var command = new Command(name, description);
    inputs.OfType<Argument>().ToList().ForEach(command.Add);
    inputs.OfType<Option>().ToList().ForEach(command.Add);
    command.SetAction(line =>
    {
        try
        {
            return measurement(line) ? 0 : 1;
        }
        catch (Exception error) when (error is BenchException or IOException or System.ComponentModel.Win32Exception)
        {
            Console.Error.WriteLine(error.Message);
            return 1;
        }
    });
    return command;
}
