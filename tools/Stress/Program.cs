using System.CommandLine;
using RespLru.Stress.Fuzzing;
using RespLru.Stress.Killing;
using RespLru.Stress.Soaking;

Option<int> seed = new("--seed") { Description = "Decides every random choice.", DefaultValueFactory = _ => 1 };
Option<int> seconds = new("--seconds") { Description = "How long to run.", DefaultValueFactory = _ => 600 };
Option<long> inputs = new("--inputs") { Description = "Stops a target sooner, after this many inputs." };
Argument<string[]> targets = new("targets") { Description = "What to fuzz, in turn. All, if none is named." };
targets.AcceptOnlyFromAmong([.. FuzzTarget.ByName.Keys]);

Command fuzz = new("fuzz", "Feeds mutated input to parsers and commands.") { targets, seed, seconds, inputs };
fuzz.SetAction(given =>
{
    FuzzRun run = new(given.GetValue(seed), TimeSpan.FromSeconds(given.GetValue(seconds)), given.GetValue(inputs));
    string[] names = given.GetValue(targets) is { Length: > 0 } named ? named : [.. FuzzTarget.ByName.Keys];
    return names.Sum(run.CountFinds) == 0 ? 0 : 1;
});

Command soak = new("soak", "Keeps an embedded server under mixed load.") { seed, seconds };
soak.SetAction(given => SoakRun.Passes(given.GetValue(seed), TimeSpan.FromSeconds(given.GetValue(seconds))) ? 0 : 1);

Option<int> kills = new("--kills") { Description = "How many times to kill.", DefaultValueFactory = _ => 200 };
Command kill = new("kill", "Kills the program under load, and checks what its append-only log kept.") { seed, kills };
kill.SetAction(given =>
{
    KillReport report = new KillRun(given.GetValue(seed)).Run(given.GetValue(kills));
    Console.WriteLine(string.Join('\n', report.Problems.Append(
        $"{given.GetValue(kills)} kills, {report.DuringRewrite} of them during a rewrite, "
        + $"{report.Writes} writes, {report.Problems.Count} problems")));
    return report.Problems.Count == 0 ? 0 : 1;
});

RootCommand root = new("Looks for crashes, hangs and leaks. See docs/reliability.md.") { fuzz, soak, kill };
return root.Parse(args).Invoke();
