using System.Buffers;
using RespLru.Hosting;
using RespLru.Persistence;

namespace RespLru.Stress.Fuzzing;

/// <summary>A snapshot that never meets the disk.</summary>
internal sealed class MemorySnapshot : ISnapshotSink
{
    private readonly ArrayBufferWriter<byte> _bytes = new();

    public bool IsBacklogged => false;

    public bool IsBroken => false;

    /// <summary>Throws unless a snapshot of the server as it is now can be read back.</summary>
    public static void RequireReadable(ServerParts server)
    {
        MemorySnapshot snapshot = new();
        new SnapshotCapture(server.SnapshotData, snapshot).Finish();
        new SnapshotLoader(
            server.SnapshotData, "its snapshot", () => new MemoryStream(snapshot._bytes.WrittenSpan.ToArray()))
            .Verify();
    }

    public void Write(ReadOnlySpan<byte> bytes) => _bytes.Write(bytes);

    // Zero stands for no checksum.
    public void Complete() => Write(new byte[sizeof(ulong)]);

    public void Abandon(Exception cause) => throw new FindException($"A snapshot failed: {cause}");
}
