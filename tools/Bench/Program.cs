using System.CommandLine;
using RespLru.Bench;
using RespLru.Bench.Scenarios;

var names = new Argument<string[]>("scenario")
{
    Description = "What to measure; everything when none is named.\n"
        + string.Join('\n', Scenario.All.Select(scenario => $"{scenario.Name}: {scenario.Title}")),
    HelpName = "scenario",
}.AcceptOnlyFromAmong([.. Scenario.All.Select(scenario => scenario.Name)]);
var respLru = new Option<FileInfo>("--resplru") { Description = "A Release build of the resplru program." }
    .AcceptExistingOnly();
var aot = new Option<FileInfo>("--aot") { Description = "A Native AOT build, to measure beside it." }
    .AcceptExistingOnly();
var redis = new Option<string>("--redis")
{
    Description = "The redis-server program.",
    DefaultValueFactory = _ => "redis-server",
};
var redis8 = new Option<FileInfo>("--redis8")
{
    Description = "The redis-server program of Redis 8. It joins any --peer, and the targets and charts then use it.",
}.AcceptExistingOnly();
var peers = new Option<string[]>("--peer")
{
    Description = "A server to compare with; repeat it for several.",
    DefaultValueFactory = _ => ["redis", "garnet"],
}.AcceptOnlyFromAmong("redis", "garnet", "none");
var rounds = Positive("--rounds", "Samples behind each median.", 3);
var seconds = Positive("--seconds", "The length of a timed sample.", 1.0);
var scale = Positive("--scale", "Multiplies every data size. Targets apply at 1; try 0.01 for a quick check.", 1.0);
var only = new Option<string[]>("--only")
{
    Description = "Run only the rows whose label contains this text; repeat it for several.",
};
var charts = new Option<DirectoryInfo>("--charts") { Description = "A folder for an SVG chart of each scenario." };

var root = new RootCommand("Measures resplru beside its peers, and prints Markdown tables.")
{
    names, respLru, aot, redis, redis8, peers, rounds, seconds, scale, only, charts,
};
root.SetAction(line =>
{
    List<Peer> contestants = [];
    if (line.GetValue(respLru) is { } program)
    {
        contestants.Add(new Peer("RespLru", PeerKind.RespLru, program.FullName));
    }

    if (line.GetValue(aot) is { } secondProgram)
    {
        contestants.Add(new Peer("Native AOT", PeerKind.RespLru, secondProgram.FullName));
    }

    if (line.GetRequiredValue(peers).Contains("redis"))
    {
        string redisProgram = line.GetRequiredValue(redis);
        contestants.Add(new Peer(
            "Redis", PeerKind.Redis, File.Exists(redisProgram) ? Path.GetFullPath(redisProgram) : redisProgram));
    }

    if (line.GetValue(redis8) is { } redis8Program)
    {
        contestants.Add(new Peer("Redis 8", PeerKind.Redis, redis8Program.FullName) { HasRedis8Commands = true });
    }

    if (line.GetRequiredValue(peers).Contains("garnet"))
    {
        contestants.Add(new Peer("Garnet", PeerKind.Garnet, "dotnet"));
    }

    var plan = new Plan(
        contestants,
        line.GetValue(rounds),
        TimeSpan.FromSeconds(line.GetValue(seconds)),
        line.GetValue(scale),
        line.GetValue(only) ?? []);
    string[] chosen = line.GetValue(names) ?? [];
    return Runner.Run(
        plan,
        Scenario.All.Where(scenario => chosen.Length == 0 || chosen.Contains(scenario.Name)),
        line.GetValue(charts));
});
return root.Parse(args).Invoke(new InvocationConfiguration { ProcessTerminationTimeout = null });

static Option<T> Positive<T>(string name, string description, T fallback)
    where T : System.Numerics.INumber<T>
{
    var option = new Option<T>(name) { Description = description, DefaultValueFactory = _ => fallback };
    option.Validators.Add(result =>
    {
        if (result.Tokens is [var token] && T.TryParse(token.Value, null, out T? value) && !(value > T.Zero))
        {
            result.AddError($"{name} must be above zero.");
        }
    });
    return option;
}
