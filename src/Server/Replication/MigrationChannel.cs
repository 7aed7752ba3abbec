using System.Net.Security;
using System.Net.Sockets;
using System.Security.Authentication;
using System.Text;
using RespLru.Configuration;

namespace RespLru.Replication;

/// <summary>A connection to the target of MIGRATE. Its work is done off the loop.</summary>
/// <remarks>Each method throws <see cref="IOException"/> with the text of Redis's IOERR for that step.</remarks>
internal sealed class MigrationChannel(Socket socket, Stream stream) : IDisposable
{
    private const int SendBytes = 64 * 1024;
    private const int MaxLineBytes = 4096;

    // Until the first read, what a TLS target sends after its handshake would look like a hang-up.
    private bool _mayHaveGreeting = stream is SslStream;

    /// <summary>False once the target has hung up, as it may on a connection that has been idle.</summary>
    public bool IsUsable => _mayHaveGreeting || !socket.Poll(0, SelectMode.SelectRead);

    public static async Task<MigrationChannel> ConnectAsync(
        ServerAddress target, SslClientAuthenticationOptions? tls, TimeSpan timeout)
    {
        var socket = new Socket(SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
        Stream? stream = null;
        try
        {
            using var limit = new CancellationTokenSource(timeout);
            await socket.ConnectAsync(target.Host, target.Port, limit.Token).ConfigureAwait(false);
            stream = new NetworkStream(socket, ownsSocket: true);
            if (tls is not null)
            {
                stream = new SslStream(stream);

                // On the pool, even if the connection was made at once, since a handshake computes for a while.
                await Task.Run(() => ((SslStream)stream).AuthenticateAsClientAsync(tls, limit.Token), limit.Token)
                    .ConfigureAwait(false);
            }

            return new MigrationChannel(socket, stream);
        }
        catch (Exception error) when (error is SocketException or OperationCanceledException or ArgumentException
            or IOException or AuthenticationException)
        {
            stream?.Dispose();
            socket.Dispose();
            throw new IOException("error or timeout connecting to the client", error);
        }
    }

    /// <summary>Sends commands, and gives for each its error, or null. The time-out is for each stall.</summary>
    public async Task<string?[]> ExchangeAsync(ReadOnlyMemory<byte> commands, int count, TimeSpan timeout)
    {
        using var limit = new CancellationTokenSource();
        try
        {
            while (!commands.IsEmpty)
            {
                limit.CancelAfter(timeout);
                ReadOnlyMemory<byte> part = commands[..Math.Min(commands.Length, SendBytes)];
                await stream.WriteAsync(part, limit.Token).ConfigureAwait(false);
                commands = commands[part.Length..];
            }

            return await ReadAnswersAsync(count, limit, timeout).ConfigureAwait(false);
        }
        catch (Exception error) when (error is IOException or AuthenticationException or OperationCanceledException
            or InvalidDataException)
        {
            throw new IOException(
                $"error or timeout {(commands.IsEmpty ? "reading" : "writing")} to target instance", error);
        }
    }

    public void Dispose() => stream.Dispose();

    private async Task<string?[]> ReadAnswersAsync(int count, CancellationTokenSource limit, TimeSpan timeout)
    {
        List<string?> errors = [];
        byte[] buffer = new byte[MaxLineBytes];
        string rest = "";
        while (errors.Count < count)
        {
            limit.CancelAfter(timeout);
            int length = await stream.ReadAsync(buffer, limit.Token).ConfigureAwait(false);
            _mayHaveGreeting = false;
            string[] lines = (rest + Encoding.Latin1.GetString(buffer, 0, length)).Split("\r\n");
            rest = length > 0 && lines[^1].Length <= MaxLineBytes ? lines[^1] : throw new InvalidDataException();

            // Only a plain yes may count as one, since the key is then deleted here.
            errors.AddRange(lines[..^1].Select(
                line => line == "+OK" ? null : line is ['-', ..] ? line[1..] : throw new InvalidDataException()));
        }

        return errors.Count == count ? [.. errors] : throw new InvalidDataException();
    }
}
