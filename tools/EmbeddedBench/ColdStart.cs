using System.Diagnostics;
using System.Globalization;
using System.Net.Sockets;
using static RespLru.EmbeddedBench.Measure;

namespace RespLru.EmbeddedBench;

/// <summary>What the first server in a process costs, before any of its code has been loaded.</summary>
internal static class ColdStart
{
    public const string ChildFlag = "--cold-child";

    private const int Rounds = 11;

    /// <summary>Takes turns between this project's own reference, which is not precompiled, and other builds.</summary>
    /// <param name="builds">Folders that hold RespLru.dll and RespLru.Core.dll.</param>
    public static void Compare(string[] builds)
    {
        DirectoryInfo scratch = Directory.CreateTempSubdirectory("resplru-bench-");
        try
        {
            string[] programs =
            [
                typeof(ColdStart).Assembly.Location,
                .. builds.Select((build, i) => CopyWith(build, scratch.CreateSubdirectory($"{i}").FullName)),
            ];
            double[][][] rounds = [.. Enumerable.Range(0, Rounds).Select(_ => programs.Select(Sample).ToArray())];
            foreach ((int i, string name) in builds.Prepend("a project reference").Index())
            {
                double cpu = Median([.. rounds.Select(round => round[i][0])]);
                double time = Median([.. rounds.Select(round => round[i][1])]);
                Report($"first start and PING in a process: {name}", $"{time:F0} ms, {cpu:F0} ms of CPU", "");
            }
        }
        finally
        {
            scratch.Delete(recursive: true);
        }
    }

    /// <summary>Stops the clocks at the reply. It has no async code, whose compiling would be counted too.</summary>
    public static void RunChild()
    {
        TimeSpan cpuBefore = Environment.CpuUsage.TotalTime;
        long start = Stopwatch.GetTimestamp();
        using Socket client = StartAndPing();
        (TimeSpan cpu, TimeSpan time) = (Environment.CpuUsage.TotalTime - cpuBefore, Stopwatch.GetElapsedTime(start));
        Console.Write(string.Create(CultureInfo.InvariantCulture, $"{cpu.TotalMilliseconds} {time.TotalMilliseconds}"));
    }

    // Apart, so that loading the library is inside the measurement. The server ends with the process.
    private static Socket StartAndPing()
    {
        Socket client = Connect(RespLruServer.StartAsync().GetAwaiter().GetResult().EndPoint);
        Exchange(client, "*1\r\n$4\r\nPING\r\n"u8, "+PONG\r\n".Length);
        return client;
    }

    private static string CopyWith(string build, string folder)
    {
        foreach (string file in Directory.GetFiles(AppContext.BaseDirectory))
        {
            string name = Path.GetFileName(file);
            bool isLibrary = name is "RespLru.dll" or "RespLru.Core.dll";
            File.Copy(isLibrary ? Path.Combine(build, name) : file, Path.Combine(folder, name));
        }

        return Path.Combine(folder, Path.GetFileName(typeof(ColdStart).Assembly.Location));
    }

    private static double[] Sample(string program)
    {
        using Process child =
            Process.Start(new ProcessStartInfo("dotnet", [program, ChildFlag]) { RedirectStandardOutput = true })!;
        string figures = child.StandardOutput.ReadToEnd();
        child.WaitForExit();
        return child.ExitCode == 0
            ? [.. figures.Split(' ').Select(figure => double.Parse(figure, CultureInfo.InvariantCulture))]
            : throw new IOException($"{program} exited with code {child.ExitCode}.");
    }
}
