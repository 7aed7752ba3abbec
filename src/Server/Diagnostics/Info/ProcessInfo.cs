using System.Net;
using System.Runtime.InteropServices;
using RespLru.Configuration;
using RespLru.Configuration.Directives;
using RespLru.Engine;
using RespLru.Engine.Statistics;
using RespLru.Network;
using RespLru.Storage;

namespace RespLru.Diagnostics.Info;

/// <summary>The sections of INFO that say what this server is, and where it runs.</summary>
internal sealed class ProcessInfo(
    ServerSettings settings, Keyspace keyspace, ServerStats stats, ServerClock clock, Acceptor acceptor)
{
    public void WriteServer(InfoText info)
    {
        long uptimeSeconds = (keyspace.Now - stats.StartedAt) / 1000;
        info.Add("redis_version", settings.RedisVersion.Reported.ToString());
        info.Add("resplru_version", ServerVersion.Own);
        info.Add("redis_mode", settings.Cluster.IsEnabled ? "cluster" : "standalone");
        info.Add("os", $"{RuntimeInformation.OSDescription} {RuntimeInformation.OSArchitecture}");
        info.Add("arch_bits", IntPtr.Size * 8);
        info.Add("dotnet_version", Environment.Version.ToString());
        info.Add("multiplexing_api", acceptor.PollerName);
        info.Add("process_id", Environment.ProcessId);
        info.Add("process_supervised", settings.IsSupervised ? "systemd" : "no");
        info.Add("run_id", stats.RunId);
        info.Add("tcp_port", acceptor.EndPoints.OfType<IPEndPoint>().FirstOrDefault()?.Port ?? 0);
        info.Add("server_time_usec", clock.UnixMicroseconds);
        info.Add("uptime_in_seconds", uptimeSeconds);
        info.Add("uptime_in_days", uptimeSeconds / TimeSpan.SecondsPerDay);
        string hz = DirectiveTable.Find("hz")!.ReadText(settings);
        info.Add("hz", hz);
        info.Add("configured_hz", hz);
        info.Add("lru_clock", keyspace.UseClock);
        info.Add("executable", Environment.ProcessPath ?? "");
        info.Add("config_file", settings.ConfigFile);
        info.Add("io_threads_active", false);
        WriteListeners(info);
    }

    public void WriteModules(InfoText info)
    {
        if (RedisModules.HasJson(settings))
        {
            string identity = $"name={RedisModules.JsonName},ver={RedisModules.JsonVersion(settings)}";
            info.Add("module", identity + ",api=1,filters=0,usedby=[],using=[],options=[]");
        }
    }

    public static void WriteCpu(InfoText info)
    {
        Environment.ProcessCpuUsage usage = Environment.CpuUsage;
        info.Add("used_cpu_sys", usage.PrivilegedTime.TotalSeconds, "F6");
        info.Add("used_cpu_user", usage.UserTime.TotalSeconds, "F6");

        // The server starts no other process.
        info.Add("used_cpu_sys_children", 0, "F6");
        info.Add("used_cpu_user_children", 0, "F6");
        if (ThreadCpu.Read() is (double user, double system))
        {
            info.Add("used_cpu_sys_main_thread", system, "F6");
            info.Add("used_cpu_user_main_thread", user, "F6");
        }
    }

    private void WriteListeners(InfoText info)
    {
        int number = 0;
        foreach (IGrouping<int, IPEndPoint> port in acceptor.EndPoints.OfType<IPEndPoint>().GroupBy(end => end.Port))
        {
            string name = port.Key == settings.TlsPort ? "tls" : "tcp";
            string binds = string.Concat(port.Select(end => $",bind={end.Address}"));
            info.Add($"listener{number++}", $"name={name}{binds},port={port.Key}");
        }

        if (settings.UnixSocket.Length > 0)
        {
            info.Add($"listener{number}", $"name=unix,bind={settings.UnixSocket}");
        }
    }
}
