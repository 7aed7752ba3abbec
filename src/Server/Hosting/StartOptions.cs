using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;
using RespLru.Configuration;
using RespLru.Network;

namespace RespLru.Hosting;

/// <summary>All that a server starts from.</summary>
internal sealed record StartOptions(ServerSettings Settings)
{
    public TimeProvider TimeProvider { get; init; } = TimeProvider.System;

    public ILogger Logger { get; init; } = NullLogger.Instance;

    public int? Seed { get; init; }

    /// <summary>Whether port 0 means any free port, as it does for an embedded server.</summary>
    public bool PickFreePort { get; init; }

    /// <summary>
    /// False keeps an embedded server from picking up a dump.rdb that happens to lie in the working folder.
    /// </summary>
    public bool LoadSnapshot { get; init; } = true;

    public Func<Poller> CreatePoller { get; init; } = Poller.Create;

    /// <summary>Runs on the loop thread, before the first client is accepted.</summary>
    public Action<ServerParts>? Prepare { get; init; }
}
