using System.Net.Sockets;

namespace RespLru.Bench.Scenarios;

internal static class Idle
{
    public static void Run(Trial trial)
    {
        var cpu = new Metric("CPU of an idle server", "µs a second", Target.AtMostRedis(1));
        trial.WithServers([], server => StringKeys.Fill(server, 1000), servers => trial.Interleave(servers, server =>
        {
            TimeSpan before = server.CpuTime;

            // Long enough to meet work that is done only every few seconds.
            TimeSpan slept = Wait.For(() => Thread.Sleep(trial.SampleLength * 4));
            trial.Record(cpu, server, (server.CpuTime - before).TotalMicroseconds / slept.TotalSeconds);
        }));

        var memory = new Metric("Resident for each idle connection", "bytes", Target.AtMostRedis(1));
        var speed = new Metric("Rate of GET beside them, over its rate alone", "×", Target.AtLeast(0.9))
        {
            IsRate = true,
        };
        trial.OnFreshServers([], server => MeasureCrowd(trial, server, memory, speed));
    }

    private static void MeasureCrowd(Trial trial, Server server, Metric memory, Metric speed)
    {
        StringKeys.Fill(server, 1000);
        var generator = new RedisBenchmark(
            new Workload("GET", "GET", StringKeys.RandomKey) { Pipeline = 1, Keyspace = 1000 }, trial.SampleLength);
        generator.Run(server);
        double rateAlone = generator.Run(server).RequestsPerSecond;

        List<Socket> crowd = [];
        try
        {
            long before = server.ResidentBytes;
            byte[] pong = new byte[16];
            while (crowd.Count < trial.Scaled(10_000))
            {
                crowd.Add(Client.Connect(server.Port));
                crowd[^1].Send("*1\r\n$4\r\nPING\r\n"u8);
                if (!pong.AsSpan(0, crowd[^1].Receive(pong)).SequenceEqual("+PONG\r\n"u8))
                {
                    throw new BenchException($"it refused connection {crowd.Count}");
                }
            }

            // Redis shrinks the buffers of a connection that has been idle for two seconds.
            Thread.Sleep(trial.SampleLength * 2);
            trial.Record(speed, server, generator.Run(server).RequestsPerSecond / rateAlone);
            trial.Record(memory, server, (double)(server.ResidentBytes - before) / crowd.Count);
        }
        finally
        {
            foreach (Socket socket in crowd)
            {
                // A reset leaves no port in TIME_WAIT, of which several rounds would run out.
                socket.LingerState = new LingerOption(enable: true, seconds: 0);
                socket.Dispose();
            }
        }
    }
}
