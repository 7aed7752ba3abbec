using System.Buffers;
using System.Text;
using RespLru.Engine;
using RespLru.Network;
using RespLru.Protocol;

namespace RespLru.Replication;

/// <summary>Runs the primary's commands, and passes their bytes on unchanged to this server's own stream.</summary>
/// <remarks>
/// Bytes stay in the input until their command has run, or for a transaction until its EXEC has. So the offset always
/// names a moment from which a new connection can go on, wherever this one is cut.
/// </remarks>
internal sealed class StreamApplier(ConnectionServices services, Client client, ReplicationStream stream)
{
    /// <summary>Longer than any line that the parser accepts, so that a full window always gets it somewhere.</summary>
    private const int WindowBytes = 80 * 1024;

    private readonly RequestParser _parser = new(services.Buffers);

    // The parsers need an array, which the input may not be.
    private readonly byte[] _window = GC.AllocateUninitializedArray<byte>(WindowBytes);

    // Both count from the start of the input.
    private int _parsed;
    private int _applied;

    /// <exception cref="ProtocolException">The stream is malformed.</exception>
    public void Apply(OutputBuffer input)
    {
        try
        {
            for (int end = 0; end < input.Length && !client.IsClosed;)
            {
                end = (int)Math.Min((long)_parsed + WindowBytes, input.Length);
                RunWindow(input.Pending[_parsed..end]);
            }
        }
        finally
        {
            if (_applied > 0)
            {
                stream.Relay(input.Pending[.._applied], client.Database.Number);
                input.Consume(_applied);
                (_parsed, _applied) = (_parsed - _applied, 0);
            }
        }
    }

    public void Release() => _parser.Release();

    /// <summary>Where the last MULTI among some whole frames starts.</summary>
    private static int FindLastMulti(ArraySegment<byte> frames)
    {
        var request = new Request();
        int found = 0;
        for (int start = frames.Offset, end = start + frames.Count, next; start < end; start = next)
        {
            next = WholeFrameParser.Parse(frames.Array!, start, end, request);
            found = Ascii.EqualsIgnoreCase(request[0], "multi"u8) ? start - frames.Offset : found;
        }

        return found;
    }

    private void RunWindow(ReadOnlySpan<byte> bytes)
    {
        bytes.CopyTo(_window);
        (int start, int end) = (_parsed, _parsed + bytes.Length);
        while (!client.IsClosed && _parsed < end && (RunWholeFrames(Unparsed()) || RunAnyRequest(Unparsed())))
        {
        }

        ArraySegment<byte> Unparsed() => new(_window, _parsed - start, end - _parsed);
    }

    private bool RunWholeFrames(ArraySegment<byte> bytes)
    {
        Transaction? before = client.Transaction;
        int consumed = _parser.IsIdle ? services.Batch.Run(client, bytes) : 0;
        if (consumed > 0 && (client.Transaction is null || client.Transaction != before))
        {
            _applied = _parsed + (client.Transaction is null ? consumed : FindLastMulti(bytes[..consumed]));
        }

        _parsed += consumed;
        return consumed > 0;
    }

    private bool RunAnyRequest(ArraySegment<byte> bytes)
    {
        var reader = new SequenceReader<byte>(new ReadOnlySequence<byte>(bytes));
        Request? request = _parser.Parse(ref reader, long.MaxValue, authenticated: true);
        _parsed += (int)reader.Consumed;
        if (request is null)
        {
            return false;
        }

        if (request.Count > 0)
        {
            services.Dispatcher.Receive(client, request, services.Commands.Find(request));
        }

        _parser.Release();
        _applied = client.Transaction is null ? _parsed : _applied;
        return true;
    }
}
