using System.Buffers.Binary;
using System.Text;
using RespLru.Engine;
using RespLru.Persistence;
using RespLru.Persistence.Format;
using RespLru.Platform;

namespace RespLru.Replication;

/// <summary>Sends a snapshot to a client.</summary>
/// <remarks>
/// It goes as it is made, between two copies of a random mark. A client that does not know that form must be told the
/// length first, so its snapshot is spooled.
/// </remarks>
internal sealed class SnapshotSender : ISnapshotSink, IDisposable
{
    public const int MarkLength = 40;

    private const int WindowBytes = 4 << 20;
    private const int SpoolReadBytes = 256 << 10;

    private readonly Client _client;
    private readonly byte[] _mark = [];
    private readonly Spool? _spool;
    private readonly Action<Exception?> _ended;
    private Stream? _unsent;
    private ulong _checksum;

    /// <param name="client">Who gets it.</param>
    /// <param name="knowsEndMark">Whether the client has said <c>capa eof</c>.</param>
    /// <param name="ended">Hears that the last byte is in the client's buffer, or why it never will be.</param>
    public SnapshotSender(Client client, bool knowsEndMark, Action<Exception?> ended)
    {
        (_client, _ended) = (client, ended);
        if (knowsEndMark)
        {
            _mark = Encoding.ASCII.GetBytes(SecureRandom.Hex(MarkLength));
            client.Reply.Line((byte)'$', [.. "EOF:"u8, .. _mark]);
        }
        else
        {
            _spool = new Spool(client.Context.Settings.Dir);
        }
    }

    public bool IsBacklogged => _client.OutputBytes >= WindowBytes;

    public bool IsBroken => _client.IsClosed;

    public void Write(ReadOnlySpan<byte> bytes)
    {
        _checksum = Crc64.Append(_checksum, bytes);
        Put(bytes);
    }

    public void Complete()
    {
        Span<byte> checksum = stackalloc byte[sizeof(ulong)];
        BinaryPrimitives.WriteUInt64LittleEndian(checksum, _checksum);
        try
        {
            Put([.. checksum, .. _mark]);
        }
        catch (IOException error)
        {
            Abandon(error);
        }

        if (IsBroken)
        {
            return;
        }

        if (_spool is null)
        {
            _ended(null);
            return;
        }

        _unsent = _spool.OpenRead();
        Send(Encoding.ASCII.GetBytes($"${_spool.Length}\r\n"));
    }

    public void Abandon(Exception cause) => _ended(cause);

    /// <summary>Shows a client whose snapshot is still being spooled that the link is alive.</summary>
    public void KeepAlive()
    {
        if (_spool is not null && _unsent is null)
        {
            Send("\n"u8);
        }
    }

    /// <summary>Moves some more of a spooled snapshot to the client's buffer.</summary>
    public void Refill()
    {
        if (_unsent is not null && _client.OutputBytes < SpoolReadBytes)
        {
            _client.Reply.Output.Advance(_unsent.Read(_client.Reply.Output.GetSpan(SpoolReadBytes)));
            if (_unsent.Position == _spool!.Length)
            {
                _ended(null);
            }
        }
    }

    public void Dispose()
    {
        _unsent?.Dispose();
        _spool?.Dispose();
    }

    private void Put(ReadOnlySpan<byte> bytes)
    {
        if (_spool is null)
        {
            Send(bytes);
        }
        else if (!IsBroken)
        {
            _spool.Write(bytes);
        }
    }

    private void Send(ReadOnlySpan<byte> bytes)
    {
        if (!IsBroken)
        {
            _client.BeginPush().Output.Write(bytes);
            _client.EndPush();
        }
    }
}
