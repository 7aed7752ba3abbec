using Microsoft.Extensions.Logging;
using RespLru.Configuration;
using RespLru.Scripting;
using RespLru.Storage;

namespace RespLru.Persistence;

/// <summary>What a snapshot is taken from and loaded into, with the settings and the log that go with that.</summary>
internal sealed record SnapshotData(ServerSettings Settings, Keyspace Keyspace, FunctionRegistry Functions,
    ILogger Log)
{
    /// <summary>Gives the notes for a snapshot of this moment: its place in the history of replication.</summary>
    public Func<IEnumerable<(string Name, string Text)>> Annotations { get; set; } = static () => [];

    /// <summary>Hears the notes of the snapshot file that the server has loaded.</summary>
    public Action<IReadOnlyDictionary<string, string>>? Loaded { get; set; }

    /// <summary>True while a full sync is being loaded, when clients are heard but the data is not whole.</summary>
    public bool IsLoading { get; set; }
}
