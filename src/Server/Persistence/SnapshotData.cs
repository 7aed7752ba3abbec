using Microsoft.Extensions.Logging;
using RespLru.Configuration;
using RespLru.Scripting;
using RespLru.Storage;

namespace RespLru.Persistence;

/// <summary>What a snapshot is taken from and loaded into, with the settings and the log that go with that.</summary>
internal sealed record SnapshotData(ServerSettings Settings, Keyspace Keyspace, FunctionRegistry Functions,
    ILogger Log);
