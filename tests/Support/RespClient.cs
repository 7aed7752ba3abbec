using System.Globalization;
using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using System.Text;
using RespLru.Protocol;

namespace RespLru.Tests.Support;

/// <summary>A blocking RESP2 and RESP3 client. Any wait fails after <see cref="Wait.Limit"/>.</summary>
public sealed class RespClient : IDisposable
{
    private readonly BufferedStream _input;
    private readonly SslStream? _tls;

    public RespClient(EndPoint server, SslClientAuthenticationOptions? tls = null)
    {
        Socket = server is IPEndPoint
            ? new Socket(server.AddressFamily, SocketType.Stream, ProtocolType.Tcp) { NoDelay = true }
            : new Socket(server.AddressFamily, SocketType.Stream, ProtocolType.Unspecified);
        try
        {
            Socket.ReceiveTimeout = Socket.SendTimeout = (int)Wait.Limit.TotalMilliseconds;
            Socket.Connect(server);
            Stream stream = new NetworkStream(Socket, ownsSocket: true);
            if (tls is not null)
            {
                stream = _tls = new SslStream(stream);
                _tls.AuthenticateAsClient(tls);
            }

            _input = new BufferedStream(stream);
        }
        catch
        {
            Socket.Dispose();
            throw;
        }
    }

    public Socket Socket { get; }

    /// <summary>Splits a line into arguments, with redis-cli's quoting.</summary>
    public static List<byte[]> Split(string line)
    {
        List<byte[]> words = [];
        return ArgumentSplitter.TrySplit(Encoding.UTF8.GetBytes(line), words)
            ? words
            : throw new ArgumentException($"Unbalanced quotes in: {line}", nameof(line));
    }

    /// <summary>A request frame. Arguments are byte arrays, or anything else as its text.</summary>
    public static byte[] Encode(params IEnumerable<object> arguments)
    {
        List<byte[]> words = [.. arguments.Select(argument => argument as byte[] ?? Utf8(argument))];
        using MemoryStream frame = new();
        frame.Write(Utf8($"*{words.Count}\r\n"));
        foreach (byte[] word in words)
        {
            frame.Write(Utf8($"${word.Length}\r\n"));
            frame.Write(word);
            frame.Write("\r\n"u8);
        }

        return frame.ToArray();
    }

    public RespClient UseResp3()
    {
        Assert.Equal(3, Call("HELLO 3")["proto"].Number);
        return this;
    }

    public void Send(string line) => SendWith(Split(line));

    public void SendWith(params IEnumerable<object> arguments) => SendRaw(Encode(arguments));

    public void SendRaw(ReadOnlySpan<byte> bytes)
    {
        _tls?.Write(bytes);
        while (_tls is null && !bytes.IsEmpty)
        {
            bytes = bytes[Socket.Send(bytes)..];
        }
    }

    public RespReply Call(string line) => CallWith(Split(line));

    public RespReply CallWith(params IEnumerable<object> arguments)
    {
        SendWith(arguments);
        return Read();
    }

    /// <summary>Runs set-up commands, none of which may fail.</summary>
    public void Run(params string[] lines)
    {
        foreach (string line in lines)
        {
            RespReply reply = Call(line);
            Assert.False(reply.IsError, $"{line}\n  failed: {reply}");
        }
    }

    public void Expect(string line, string expected) => Check(line, expected, Call(line));

    /// <summary>Compares after sorting the reply's elements, in groups of the given size, by their text.</summary>
    public void ExpectSorted(string line, string expected, int groupSize = 1) =>
        Check(line, expected, Call(line).Sorted(groupSize));

    /// <summary>Expects an error that starts with the given text, such as <c>WRONGTYPE</c>.</summary>
    public void ExpectError(string line, string start)
    {
        RespReply reply = Call(line);
        if (!reply.IsError || !reply.Text.StartsWith(start, StringComparison.Ordinal))
        {
            Assert.Fail($"{line}\n  expected: -{start}...\n  received: {reply}");
        }
    }

    /// <summary>Expects a reply to something sent earlier, or a pushed message.</summary>
    public void ExpectNext(string expected) => Check("The next reply", expected, Read());

    /// <summary>Expects the server to close the connection with nothing more to say.</summary>
    public void ExpectClosed()
    {
        try
        {
            int next = _input.ReadByte();
            Assert.True(next < 0, $"Expected the connection to close, but a reply began with '{(char)next}'.");
        }
        catch (IOException error) when (error.InnerException is SocketException
        {
            SocketErrorCode: SocketError.ConnectionReset or SocketError.ConnectionAborted,
        })
        {
            // Closing with input unread resets the connection instead.
        }
    }

    /// <summary>One field of INFO, from any section.</summary>
    public string Info(string field) => Call("INFO everything").Text.Split("\r\n")
        .FirstOrDefault(line => line.StartsWith(field + ':', StringComparison.Ordinal))?[(field.Length + 1)..]
        ?? throw new KeyNotFoundException($"INFO has no field '{field}'.");

    public RespReply Read()
    {
        char kind = (char)ReadByte();
        byte[] line = ReadLine();
        if (kind is '+' or '-' or ':' or ',' or '(' or '#' or '_')
        {
            return new RespReply(kind, line, [], IsNull: kind == '_');
        }

        if (!"$=!*~>%|".Contains(kind) || !int.TryParse(line, CultureInfo.InvariantCulture, out int length))
        {
            throw new InvalidDataException($"Not a reply: {RespReply.Quote([(byte)kind, .. line])}");
        }

        if (length < 0)
        {
            return new RespReply(kind, [], [], IsNull: true);
        }

        if (kind is '$' or '=' or '!')
        {
            byte[] content = ReadRaw(length);
            Assert.Empty(ReadLine());
            return new RespReply(kind, content, []);
        }

        int count = kind is '%' or '|' ? 2 * length : length;
        return new RespReply(kind, [], [.. Enumerable.Range(0, count).Select(_ => Read())]);
    }

    public byte[] ReadRaw(int length)
    {
        byte[] bytes = new byte[length];
        _input.ReadExactly(bytes);
        return bytes;
    }

    /// <summary>The bytes up to the next CRLF, without it.</summary>
    public byte[] ReadLine()
    {
        List<byte> line = [];
        while (line is not [.., (byte)'\r', (byte)'\n'])
        {
            line.Add(ReadByte());
        }

        return [.. line[..^2]];
    }

    public void Dispose() => _input.Dispose();

    private static byte[] Utf8(object value) =>
        Encoding.UTF8.GetBytes(Convert.ToString(value, CultureInfo.InvariantCulture)!);

    private static void Check(string what, string expected, RespReply reply)
    {
        if (reply.ToString() != expected)
        {
            Assert.Fail($"{what}\n  expected: {expected}\n  received: {reply}");
        }
    }

    private byte ReadByte() => _input.ReadByte() is >= 0 and int next
        ? (byte)next
        : throw new EndOfStreamException("The server closed the connection.");
}
