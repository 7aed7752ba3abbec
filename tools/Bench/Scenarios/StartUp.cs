namespace RespLru.Bench.Scenarios;

internal static class StartUp
{
    public static void Run(Trial trial)
    {
        // The target is for Native AOT.
        var time = new Metric("Start to first PONG", "ms", Target.AtMostRedis(2));
        var memory = new Metric("Resident when empty", "MB");
        trial.WithServers([], _ => { }, servers => trial.Interleave(servers, server =>
        {
            server.Restart();
            trial.Record(time, server, server.StartTime.TotalMilliseconds);
            trial.Record(memory, server, server.ResidentBytes / 1e6);
        }));
    }
}
