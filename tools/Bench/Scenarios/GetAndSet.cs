namespace RespLru.Bench.Scenarios;

internal static class GetAndSet
{
    public static void Run(Trial trial)
    {
        int keys = trial.Scaled(StringKeys.Million);
        string[][] commands = [["GET", StringKeys.RandomKey], ["SET", StringKeys.RandomKey, StringKeys.Value]];
        Target[] deepPipelineRates = [Target.AtLeast(1.4, PeerKind.Garnet)];

        trial.WithServers([], server => StringKeys.Fill(server, keys), servers =>
        {
            foreach ((int pipeline, double cpuRatio) in new[] { (1, 1.0), (16, 0.55), (64, 0.40) })
            {
                foreach (string[] command in commands)
                {
                    string label = $"{command[0]}, {(pipeline == 1 ? "no pipeline" : $"pipeline {pipeline}")}";
                    trial.CompareCpu(
                        servers,
                        new Workload(label, command) { Pipeline = pipeline, Keyspace = keys },
                        Target.AtMostRedis(cpuRatio),
                        new Metric(label, "requests a second", pipeline == 64 ? deepPipelineRates : [])
                        {
                            IsRate = true,
                        });
                }
            }
        });
    }
}
