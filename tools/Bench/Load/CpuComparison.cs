namespace RespLru.Bench.Load;

/// <summary>The commonest measurement: server CPU for each request of a workload.</summary>
internal static class CpuComparison
{
    /// <summary>Gives each workload new servers, and holds it to Redis's CPU.</summary>
    public static void CompareCpu(this Trial trial, params Workload[] workloads) =>
        trial.CompareCpuTo(Target.AtMostRedis(1), workloads);

    public static void CompareCpuTo(this Trial trial, Target target, params Workload[] workloads)
    {
        foreach (Workload workload in workloads.Where(workload => trial.Wants(workload.Label)))
        {
            trial.WithServers([], _ => { }, servers => trial.CompareCpu(servers, workload, target));
        }
    }

    public static void CompareCpu(
        this Trial trial, IEnumerable<Server> servers, Workload workload, Target cpuTarget, Metric? rate = null)
    {
        if (!trial.Wants(workload.Label))
        {
            return;
        }

        var cpu = new Metric($"{workload.Label}, CPU", "ns", cpuTarget);
        var generator = new RedisBenchmark(workload, trial.SampleLength);
        trial.Interleave(trial.Prepare(servers, server => workload.Prepare?.Invoke(server)), server =>
        {
            RedisBenchmark.Sample sample = generator.Run(server);
            trial.Record(cpu, server, sample.CpuNanoseconds);
            if (rate is not null)
            {
                trial.Record(rate, server, sample.RequestsPerSecond);
            }
        });
    }
}
