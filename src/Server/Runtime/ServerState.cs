using Microsoft.Extensions.Logging;
using RespLru.Commands;
using RespLru.Configuration;
using RespLru.Diagnostics;
using RespLru.Network;
using RespLru.Protocol;
using RespLru.PubSub;
using RespLru.Storage;

namespace RespLru.Runtime;

/// <summary>One server's parts. Only its loop thread may touch them.</summary>
internal sealed class ServerState : IDisposable
{
    /// <summary>The version of Redis whose replies these are.</summary>
    public const string RedisVersion = "7.4.1";

    private readonly Dictionary<Type, ServerModule> _modulesByType = [];
    private ServerModule[] _modules = [];

    public ServerState(StartOptions options, Action alarmRang)
    {
        Settings = options.Settings;
        Log = options.Logger;
        Loop = new EventLoop(this, options.CreatePoller());
        Clock = new ServerClock(options.TimeProvider, alarmRang);
        Keyspace = new Keyspace(Settings.Databases, options.Seed);
        RefreshTime();
        Stats = new ServerStats(this);
        Clients = new ClientList(this);
        Dispatcher = new Dispatcher(this);
        Housekeeping = new Housekeeping(this);
        ApplySettings();
    }

    /// <summary>Call <see cref="ApplySettings"/> after a change.</summary>
    public ServerSettings Settings { get; set; }

    public ILogger Log { get; }

    public BufferPool Buffers { get; } = new();

    public TimerQueue Timers { get; } = new();

    public EventLoop Loop { get; }

    public ServerClock Clock { get; }

    public Keyspace Keyspace { get; }

    public ServerStats Stats { get; }

    public ClientList Clients { get; }

    public Dispatcher Dispatcher { get; }

    public Housekeeping Housekeeping { get; }

    /// <summary>The modules made so far.</summary>
    public ReadOnlySpan<ServerModule> Modules => _modules;

    /// <summary>This server's one <typeparamref name="T"/>, made now if need be.</summary>
    public T Module<T>()
        where T : ServerModule, IServerModule<T>
    {
        if (ModuleIfUsed<T>() is not { } module)
        {
            module = T.Create(this);
            _modulesByType.Add(typeof(T), module);
            _modules = [.. _modules, module];
        }

        return module;
    }

    public T? ModuleIfUsed<T>()
        where T : ServerModule => _modulesByType.TryGetValue(typeof(T), out ServerModule? module) ? (T)module : null;

    /// <summary>Moves the keyspace's time up to the clock's, unless a long command is still running.</summary>
    public void RefreshTime()
    {
        if (!Loop.IsBusy)
        {
            long now = Clock.UnixMilliseconds;
            Keyspace.SetTime(now, now - Clock.GraceMilliseconds);
        }
    }

    /// <summary>Brings every part into line with <see cref="Settings"/>, but for the addresses listened on.</summary>
    public void ApplySettings()
    {
        Keyspace.Store.SetPolicy(Settings.MaxMemoryPolicy);
        Keyspace.Evictor.SetLimits(Settings.MaxMemory, Settings.MaxKeys);
        Clients.ApplySettings();
        Stats.ApplySettings();
        KeyspaceNotifier.StartIfConfigured(this);
        foreach (ServerModule module in _modules)
        {
            module.OnSettingsChanged();
        }
    }

    public void ResetStats()
    {
        Stats.Reset();
        Keyspace.Stats = new KeyspaceStats();
        foreach (ServerModule module in _modules)
        {
            module.OnStatsReset();
        }
    }

    public void Dispose()
    {
        Loop.Dispose();
        foreach (ServerModule module in _modules)
        {
            module.OnStopped();
        }

        Clock.Dispose();
        Keyspace.Dispose();
        Buffers.Dispose();
    }
}
