using System.IO.Pipelines;
using Microsoft.Extensions.Logging;
using RespLru.Configuration;
using RespLru.Engine;
using RespLru.Engine.Statistics;
using RespLru.Protocol;
using RespLru.Storage;

namespace RespLru.Network;

/// <summary>What the connections of one server share, so that each of thousands holds one reference to it.</summary>
internal sealed class ConnectionServices(
    ServerSettings settings, EventLoop loop, Dispatcher dispatcher, CommandTable commands, ClientFactory clients,
    Keyspace keyspace, TimerQueue timers, BufferPool buffers, ServerStats stats, ILogger log)
{
    private RequestBatch? _batch;
    private RequestBatch? _busyBatch;

    public ServerSettings Settings => settings;

    public EventLoop Loop => loop;

    public Dispatcher Dispatcher => dispatcher;

    public CommandTable Commands => commands;

    public ClientFactory Clients => clients;

    public TimerQueue Timers => timers;

    public BufferPool Buffers { get; } = buffers;

    public ServerStats Stats => stats;

    public ILogger Log => log;

    public PipeOptions PipeOptions { get; } = ConnectionInput.CreatePipeOptions(buffers);

    /// <summary>A busy script's own batch is still in use when other clients are heard from inside it.</summary>
    public RequestBatch Batch => dispatcher.IsBusy
        ? _busyBatch ??= new RequestBatch(keyspace, commands, dispatcher)
        : _batch ??= new RequestBatch(keyspace, commands, dispatcher);
}
