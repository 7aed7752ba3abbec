using System.Buffers.Binary;
using System.Text;
using RespLru.Engine;
using RespLru.Persistence.Format;
using RespLru.Platform;

namespace RespLru.Persistence;

/// <summary>
/// Sends a snapshot to a client as it is made, between two copies of a random mark, and then hangs up.
/// </summary>
internal sealed class ClientSink : Suspension, ISnapshotSink
{
    private const int BacklogBytes = 4 << 20;
    private const int MarkLength = 40;

    private readonly byte[] _mark = Encoding.ASCII.GetBytes(SecureRandom.Hex(MarkLength));
    private readonly Client _client;
    private ulong _checksum;

    public ClientSink(Client client)
    {
        _client = client;
        client.Reply.Line((byte)'$', [.. "EOF:"u8, .. _mark]);
        client.Suspend(this);
    }

    public bool IsBacklogged => _client.OutputBytes >= BacklogBytes;

    public bool IsBroken => _client.IsClosed;

    public void Write(ReadOnlySpan<byte> bytes)
    {
        _checksum = Crc64.Append(_checksum, bytes);
        Send(bytes);
    }

    public void Complete()
    {
        Span<byte> checksum = stackalloc byte[sizeof(ulong)];
        BinaryPrimitives.WriteUInt64LittleEndian(checksum, _checksum);
        Send([.. checksum, .. _mark]);
        _client.CloseAfterReply();
    }

    public void Abandon(Exception cause) => _client.Close();

    /// <summary>Nothing to undo: the capture ends by itself when it finds the sink broken.</summary>
    public override void Abandon()
    {
    }

    private void Send(ReadOnlySpan<byte> bytes)
    {
        if (!IsBroken)
        {
            _client.Reply.Output.Write(bytes);
            _client.EndPush();
        }
    }
}
