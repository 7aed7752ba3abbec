using System.Buffers;
using System.IO.Pipelines;
using System.Runtime.InteropServices;
using RespLru.Engine;
using RespLru.Protocol;

namespace RespLru.Network;

/// <summary>A connection's way in: transport to pipe, pipe to parser, parser to dispatcher.</summary>
internal sealed class ConnectionInput(ConnectionServices services, Client client) : IConnectionInput
{
    /// <summary>One read, and so one connection's share of a turn.</summary>
    private const int SegmentBytes = 32 * 1024;

    private const int MinReadBytes = 4 * 1024;
    private const int MaxReadBytes = 512 * 1024;

    private Pipe? _pipe;
    private RequestParser? _parser;
    private long _unparsedBytes;

    // After a request with a large value, room for another like it, which then takes one read and is not copied to be
    // parsed. A request of many small words gets no more: it costs far more to run, and other clients wait for that.
    private int _readBytes = MinReadBytes;

    public long HeldBytes => _unparsedBytes + (_parser?.HeldBytes ?? 0);

    /// <summary>True in the middle of a large word, whose bytes skip the pipe and go straight to their place.</summary>
    public bool AwaitsLargeWord => _unparsedBytes == 0 && _parser?.MissingBytes >= MinReadBytes;

    /// <summary>
    /// The writer never pauses: a client may send a whole pipeline before it reads. Limits close it instead.
    /// </summary>
    public static PipeOptions CreatePipeOptions(BufferPool pool) => new(
        pool, PipeScheduler.Inline, PipeScheduler.Inline, 0, 0, SegmentBytes, useSynchronizationContext: false);

    public int Receive(Transport transport)
    {
        client.ReadCount++;
        int count;
        if (AwaitsLargeWord)
        {
            count = transport.Receive(_parser!.GetWordRoom());
            _parser.Advance(Math.Max(0, count));
            return count;
        }

        PipeWriter writer = (_pipe ??= new Pipe(services.PipeOptions)).Writer;
        count = transport.Receive(writer.GetSpan(_readBytes));
        if (count > 0)
        {
            _readBytes = count < SegmentBytes ? MinReadBytes : _readBytes;
            writer.Advance(count);
            _unparsedBytes += count;
            ValueTask<FlushResult> flush = writer.FlushAsync();
            _ = flush.IsCompleted ? flush.Result : throw new InvalidOperationException("The pipe's writer paused.");
        }

        return count;
    }

    public void RunCommands()
    {
        if (_unparsedBytes == 0 || !_pipe!.Reader.TryRead(out ReadResult result))
        {
            if (_parser is { IsInWord: true, MissingBytes: 0 } && client.CanRun)
            {
                ReadOnlySequence<byte> nothing = default;
                RunAnyRequest(ref nothing);
            }

            return;
        }

        client.PipelineCount++;
        ReadOnlySequence<byte> input = result.Buffer;
        try
        {
            while (client.CanRun && (RunWholeFrames(ref input) || RunAnyRequest(ref input)) && !input.IsEmpty)
            {
            }
        }
        finally
        {
            _unparsedBytes = input.Length;
            _pipe.Reader.AdvanceTo(input.Start);
        }
    }

    public void Release()
    {
        _pipe?.Writer.Complete();
        _pipe?.Reader.Complete();
        _parser?.Release();
        _unparsedBytes = 0;
    }

    private bool RunWholeFrames(ref ReadOnlySequence<byte> input)
    {
        if (_parser is { IsIdle: false } || client.NeedsAuth
            || !MemoryMarshal.TryGetArray(input.First, out ArraySegment<byte> bytes))
        {
            return false;
        }

        int consumed = services.Batch.Run(client, bytes);
        input = input.Slice(consumed);
        return consumed > 0;
    }

    private bool RunAnyRequest(ref ReadOnlySequence<byte> input)
    {
        _parser ??= new RequestParser(services.Buffers);
        var reader = new SequenceReader<byte>(input);
        Request? request = _parser.Parse(ref reader, services.Settings.ProtoMaxBulkLength, !client.NeedsAuth);
        input = reader.UnreadSequence;
        if (request is null)
        {
            return false;
        }

        if (request.Count > 0)
        {
            bool hasLargeWords = request.ByteCount / request.Count >= MinReadBytes / 4;
            _readBytes = MinReadBytes
                + (hasLargeWords && request.ByteCount < MaxReadBytes - MinReadBytes ? request.ByteCount : 0);
            services.Dispatcher.Receive(client, request, services.Commands.Find(request));
        }

        _parser.Release();
        return true;
    }
}
