using System.Diagnostics;

namespace RespLru.Bench.Servers;

/// <summary>A server program, and how to start it on loopback with nothing scheduled for the disk.</summary>
internal sealed record Peer(string Name, PeerKind Kind, string Program)
{
    /// <summary>Redis always expires keys in the background. Naming this directive makes Garnet do so too.</summary>
    public const string ActiveExpiry = "--active-expire-effort";

    private const string MaxClients = "15000";

    public bool HasRedis8Commands { get; init; } = Kind == PeerKind.RespLru;

    /// <summary>The most bytes that .NET may commit for its managed heap, or 0 for no limit.</summary>
    public long HeapLimit { get; init; }

    /// <remarks>Garnet has options of its own, and runs without the Redis directives.</remarks>
    public ProcessStartInfo Launch(int port, string folder, string[] directives)
    {
        string[] address = ["--bind", "127.0.0.1", "--port", $"{port}"];
        string[] expiry = directives.Contains(ActiveExpiry) ? ["--expired-key-deletion-scan-freq", "1"] : [];
        ProcessStartInfo launch = Kind == PeerKind.Garnet
            ? new(Program, [GarnetTool.FindAssembly(), .. address, "--checkpointdir", folder,
                "--network-connection-limit", MaxClients, .. expiry])
            : new(Program, [.. address, "--save", "", "--dir", folder, "--maxclients", MaxClients, .. directives]);
        if (HeapLimit > 0)
        {
            launch.Environment["DOTNET_GCHeapHardLimit"] = $"0x{HeapLimit:X}";
        }

        launch.WorkingDirectory = folder;
        launch.RedirectStandardOutput = true;
        launch.RedirectStandardError = true;
        return launch;
    }
}
