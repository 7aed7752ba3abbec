using System.Net;
using System.Net.Sockets;
using System.Text;
using RespLru.Tests.Support;

namespace RespLru.Tests.Replication;

/// <summary>Plays a primary on a loopback port, so that a test decides every byte that a replica gets.</summary>
internal sealed class ScriptedPrimary : IDisposable
{
    private readonly TcpListener _listener = new(IPAddress.Loopback, 0);
    private Socket? _replica;

    public ScriptedPrimary() => _listener.Start();

    public static string Id { get; } = new('a', 40);

    public int Port => ((IPEndPoint)_listener.LocalEndpoint).Port;

    /// <summary>Takes the replica's next connection through the handshake, and gives PSYNC's ID and offset.</summary>
    public (string Id, string Offset) Accept()
    {
        Assert.True(_listener.Server.Poll(Wait.Limit, SelectMode.SelectRead), "The replica did not connect.");
        _replica?.Dispose();
        _replica = _listener.AcceptSocket();
        _replica.NoDelay = true;
        _replica.ReceiveTimeout = (int)Wait.Limit.TotalMilliseconds;
        ReadUntil(text => text.EndsWith("psync2\r\n", StringComparison.Ordinal));
        Send("+OK\r\n+OK\r\n");
        string[] lines = ReadUntil(text => text.AsSpan().Count('\n') == 7).Split("\r\n");
        return (lines[4], lines[6]);
    }

    public void Send(string text) => Send(Encoding.Latin1.GetBytes(text));

    public void Send(ReadOnlySpan<byte> bytes) => _replica!.Send(bytes);

    /// <summary>Ends the connection so that the replica still reads all that was sent.</summary>
    public void HangUp() => _replica!.Shutdown(SocketShutdown.Send);

    public void Dispose()
    {
        _replica?.Dispose();
        _listener.Dispose();
    }

    private string ReadUntil(Func<string, bool> isWhole)
    {
        string text = "";
        byte[] buffer = new byte[1024];
        while (!isWhole(text))
        {
            int count = _replica!.Receive(buffer);
            Assert.True(count > 0, "The replica hung up.");
            text += Encoding.Latin1.GetString(buffer, 0, count);
        }

        return text;
    }
}
