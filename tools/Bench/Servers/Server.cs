using System.Diagnostics;
using System.Net;
using System.Net.Sockets;

namespace RespLru.Bench.Servers;

/// <summary>A running peer, with a scratch folder and a connection for setting it up and asking it things.</summary>
internal sealed class Server : IDisposable
{
    private readonly string[] directives;
    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("resplru-bench-");
    private Process? process;
    private Client? client;
    private int? tlsPort;
    private volatile string lastOutput = "";

    private Server(Peer peer, string[] directives)
    {
        Peer = peer;
        this.directives = directives;
    }

    public Peer Peer { get; }

    public int Port { get; } = FreePort();

    /// <summary>A second free port, for a scenario that turns TLS on.</summary>
    public int TlsPort => tlsPort ??= FreePort();

    public Client Client => client ?? throw new BenchException("the server is not running");

    /// <summary>From the latest launch to the first PONG.</summary>
    public TimeSpan StartTime { get; private set; }

    public TimeSpan CpuTime => ProcessMeter.CpuTime(process!.Id);

    public long ResidentBytes => ProcessMeter.ResidentBytes(process!.Id);

    public long PeakResidentBytes => ProcessMeter.PeakResidentBytes(process!.Id);

    public static Server Start(Peer peer, string[] directives)
    {
        var server = new Server(peer, directives);
        try
        {
            server.Restart();
            return server;
        }
        catch
        {
            server.Dispose();
            throw;
        }
    }

    /// <summary>Kills the process and launches another on the same folder.</summary>
    public void Restart()
    {
        Stop();
        StartTime = Wait.For(() =>
        {
            process = Process.Start(Peer.Launch(Port, folder.FullName, directives))!;
            process.OutputDataReceived += KeepOutput;
            process.ErrorDataReceived += KeepOutput;
            process.BeginOutputReadLine();
            process.BeginErrorReadLine();
            Wait.Until("the first PONG", pollMilliseconds: 1, () => Answers(process));
        });
    }

    public void Dispose()
    {
        Stop();
        folder.Delete(recursive: true);
    }

    private static int FreePort()
    {
        using var probe = new TcpListener(IPAddress.Loopback, 0);
        probe.Start();
        return ((IPEndPoint)probe.LocalEndpoint).Port;
    }

    private bool Answers(Process launched)
    {
        if (launched.HasExited)
        {
            launched.WaitForExit();
            throw new BenchException($"it exited with code {launched.ExitCode}: {lastOutput}");
        }

        try
        {
            client ??= new Client(Port);
            return client.Call("PING") == "PONG";
        }
        catch (SocketException) when (client is null)
        {
            return false;
        }
        catch (BenchException error) when (error.Message.Contains("LOADING", StringComparison.Ordinal))
        {
            return false;
        }
    }

    private void KeepOutput(object sender, DataReceivedEventArgs line)
    {
        if (!string.IsNullOrWhiteSpace(line.Data))
        {
            lastOutput = line.Data;
        }
    }

    private void Stop()
    {
        client?.Dispose();
        client = null;
        process?.Kill();
        process?.WaitForExit();
        process?.Dispose();
        process = null;
    }
}
