using System.Diagnostics;
using System.Globalization;

namespace RespLru.Bench.Load;

/// <summary>Runs redis-benchmark, and finds the request count that keeps each server busy for one sample.</summary>
internal sealed class RedisBenchmark(Workload workload, TimeSpan sampleLength)
{
    // A line of --csv ends with the rate and six latencies. The test's name, before them, may hold commas.
    private const int RateColumnFromEnd = 7;

    private readonly Dictionary<Server, double> rates = [];

    public Sample Run(Server server)
    {
        if (workload.Requests is { } requests)
        {
            return Run(server, requests);
        }

        if (!rates.TryGetValue(server, out double rate))
        {
            rate = Calibrate(server);
        }

        Sample sample = Run(server, rate * sampleLength.TotalSeconds);
        rates[server] = sample.RequestsPerSecond;
        return sample;
    }

    private double Calibrate(Server server)
    {
        for (double requests = workload.Pipeline * workload.Connections; ; requests *= 8)
        {
            double rate = Run(server, requests).RequestsPerSecond;
            if (requests / rate >= sampleLength.TotalSeconds / 25)
            {
                return rate;
            }
        }
    }

    private Sample Run(Server server, double wanted)
    {
        int wave = workload.Pipeline * workload.Connections;
        int requests = Math.Max(1, (int)Math.Min(wanted / wave, int.MaxValue / wave)) * wave;
        workload.BeforeSample?.Invoke(server.Client, requests);
        server.Client.Drain();

        string[] port = workload.UsesTls ? ["-p", $"{server.TlsPort}", "--tls", "--insecure"] : ["-p",
            $"{server.Port}"];
        var launch = new ProcessStartInfo("redis-benchmark",
        [
            "-h", "127.0.0.1", .. port, "-n", $"{requests}", "-c", $"{workload.Connections}",
            "-P", $"{workload.Pipeline}", "-r", $"{workload.Keyspace}", "--csv", .. workload.Arguments,
        ])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };

        TimeSpan cpuBefore = server.CpuTime;
        using Process process = Process.Start(launch)!;
        Task<string> errors = process.StandardError.ReadToEndAsync();
        string output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        TimeSpan cpu = server.CpuTime - cpuBefore;
        if (process.ExitCode != 0)
        {
            throw new BenchException($"{workload.Label}: {errors.Result.Trim()}");
        }

        // A run too short for redis-benchmark's millisecond clock has the rate "inf".
        string rateText = output.Split(',')[^RateColumnFromEnd].Trim('"');
        double rate = double.TryParse(rateText, CultureInfo.InvariantCulture, out double parsed)
            ? parsed
            : requests * 1000.0;
        return new Sample(rate, cpu.TotalNanoseconds / requests);
    }

    internal readonly record struct Sample(double RequestsPerSecond, double CpuNanoseconds);
}
