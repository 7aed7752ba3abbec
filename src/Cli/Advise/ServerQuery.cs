using System.Globalization;
using System.Net.Sockets;
using System.Text;

namespace RespLru.Cli.Advise;

/// <summary>Just enough of a RESP2 client to ask a server one small question.</summary>
internal sealed class ServerQuery : IDisposable
{
    private const int MaxLength = 4096;
    private const int MaxDepth = 4;

    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(5);

    private readonly TcpClient _client = new() { ReceiveTimeout = (int)Patience.TotalMilliseconds };

    public void Connect(string host, int port)
    {
        using var timeout = new CancellationTokenSource(Patience);
        try
        {
            _client.ConnectAsync(host, port, timeout.Token).AsTask().GetAwaiter().GetResult();
        }
        catch (OperationCanceledException)
        {
            throw new SocketException((int)SocketError.TimedOut);
        }
    }

    /// <summary>Returns a string for any single value, and an array of objects for an array.</summary>
    /// <exception cref="IOException">The server refused the command, or its reply cannot be read.</exception>
    public object Call(params string[] words)
    {
        _client.GetStream().Write(Encoding.UTF8.GetBytes($"*{words.Length}\r\n"
            + string.Concat(words.Select(word => $"${Encoding.UTF8.GetByteCount(word)}\r\n{word}\r\n"))));
        return ReadReply(depth: 0);
    }

    public void Dispose() => _client.Dispose();

    private static IOException Unexpected() => new("its reply is not that of a RespLru server without TLS");

    private object ReadReply(int depth)
    {
        string line = ReadLine();
        return line switch
        {
            ['+' or ':', .. string text] => text,
            ['-', .. string error] => throw new IOException(error),

            // No string that is asked for here has a line break in it.
            ['$', ..] => ReadLine(),
            ['*', .. string length] when depth < MaxDepth
                && int.TryParse(length, NumberStyles.None, CultureInfo.InvariantCulture, out int count)
                && count <= MaxLength => Enumerable.Range(0, count).Select(_ => ReadReply(depth + 1)).ToArray(),
            _ => throw Unexpected(),
        };
    }

    private string ReadLine()
    {
        List<byte> line = [];
        for (int next; (next = _client.GetStream().ReadByte()) != '\n';)
        {
            line.Add(next >= 0 && line.Count < MaxLength ? (byte)next : throw Unexpected());
        }

        return Encoding.UTF8.GetString([.. line]).TrimEnd('\r');
    }
}
