using System.Reflection.Metadata;
using System.Reflection.PortableExecutable;

namespace RespLru.Tests.Engine;

/// <summary>
/// Holds the server to reaching keys through <c>Keyspace</c>, <c>Database</c>, <c>Entry</c> and the snapshot walk. It
/// reads the compiled assembly, so it sees a use however that is written.
/// </summary>
public sealed class StorageBoundaryTests
{
    private static readonly string[] Allowed =
    [
        "Access", "Contents", "Database", "Entry", "Evictor", "Expirer", "IKeyListener", "KeyEvent", "KeyEventClass",
        "KeyHint", "KeyScan", "Keyspace", "KeyspaceStats", "NoRoomException", "Prefetcher", "SamplerFeed",
        "ValueBlocks", "WrongKindException", "FrozenKey", "IWalkListener", "KeyFacts", "KeyspaceWalk", "WalkCause",
        "MappedBytes",
    ];

    [Fact]
    public void The_server_never_sees_a_record_an_index_or_the_arena()
    {
        using var file = new PEReader(File.OpenRead(typeof(RespLruServer).Assembly.Location));
        MetadataReader metadata = file.GetMetadataReader();
        List<string> used =
        [
            .. from type in metadata.TypeReferences.Select(metadata.GetTypeReference)
               where metadata.GetString(type.Namespace)
                   is "RespLru.Storage" or "RespLru.Walks" or "RespLru.Values.Tables"
               select metadata.GetString(type.Name),
        ];

        Assert.Contains("Database", used);
        Assert.Empty(used.Except(Allowed));
    }
}
