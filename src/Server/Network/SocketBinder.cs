using System.Net;
using System.Net.Sockets;
using RespLru.Configuration;

namespace RespLru.Network;

/// <summary>Binds the sockets that the <c>bind</c>, <c>port</c> and <c>unixsocket</c> directives name.</summary>
internal static class SocketBinder
{
    private const int MaxFreePortTries = 10;

    /// <summary>Binds them all, or none. None of them listens yet.</summary>
    /// <param name="settings">The directives. A port that the system picks is written back.</param>
    /// <param name="pickFreePort">Whether port 0 means any free port. To Redis it means no TCP.</param>
    /// <exception cref="IOException">With a one-line cause.</exception>
    public static List<Socket> Bind(ServerSettings settings, bool pickFreePort)
    {
        List<Socket> sockets = settings.Port != 0 || pickFreePort ? BindTcp(settings.Bind, settings.Port) : [];
        try
        {
            if (sockets.Count > 0)
            {
                settings.Port = PortOf(sockets[0]);
            }

            if (settings.UnixSocket.Length > 0)
            {
                sockets.Add(
                    BindUnix(Path.GetFullPath(settings.UnixSocket, settings.Dir), settings.UnixSocketPermissions));
            }

            return sockets;
        }
        catch
        {
            sockets.ForEach(socket => socket.Dispose());
            throw;
        }
    }

    /// <summary>Binds one port on all the addresses, or on none. Port 0 takes one that is free on them all.</summary>
    /// <exception cref="IOException">With a one-line cause.</exception>
    public static List<Socket> BindTcp(IReadOnlyList<string> addresses, int port)
    {
        // Before any is bound, or our own sockets would be found in the way.
        if (port != 0 && !OperatingSystem.IsLinux())
        {
            foreach (string address in addresses)
            {
                Attempt(address, port, RequireNoOverlap);
            }
        }

        for (int tries = 1; ; tries++)
        {
            var sockets = new List<Socket>();
            try
            {
                foreach (string address in addresses)
                {
                    int chosen = sockets.Count > 0 ? PortOf(sockets[0]) : port;
                    Attempt(address, chosen, endPoint => sockets.Add(Open(endPoint, ProtocolType.Tcp)));
                }

                return sockets;
            }
            catch (IOException error)
            {
                // The port that the system picked for the first address may be taken on a later one.
                sockets.ForEach(socket => socket.Dispose());
                if (port != 0 || tries == MaxFreePortTries || !IsInUse(error.InnerException))
                {
                    throw;
                }
            }
        }
    }

    /// <summary>
    /// Linux refuses 127.0.0.1 while another program has the port on every address, and the reverse. Windows and macOS
    /// allow both, and the narrower socket silently takes the other's clients. Binding the overlapping address for a
    /// moment shows whether somebody has it. Nothing listens on it, so no firewall asks.
    /// </summary>
    /// <exception cref="SocketException">The port is in use on an address that overlaps this one.</exception>
    public static void RequireNoOverlap(IPEndPoint endPoint)
    {
        // A socket on every IPv6 address usually takes IPv4 clients too, as Docker's does.
        IPAddress[] overlapping = endPoint.Address.Equals(IPAddress.Any) ? [IPAddress.Loopback, IPAddress.IPv6Any]
            : endPoint.Address.Equals(IPAddress.IPv6Any) ? [IPAddress.IPv6Loopback]
            : endPoint.AddressFamily == AddressFamily.InterNetwork ? [IPAddress.Any, IPAddress.IPv6Any]
            : [IPAddress.IPv6Any];
        foreach (IPAddress address in overlapping)
        {
            try
            {
                Open(new IPEndPoint(address, endPoint.Port), ProtocolType.Tcp).Dispose();
            }
            catch (SocketException error) when (!IsInUse(error))
            {
                // The machine lacks that address. If it lacks ours too, the real bind will say so.
            }
        }
    }

    private static bool IsInUse(Exception? error) =>
        error is SocketException { SocketErrorCode: SocketError.AddressAlreadyInUse };

    private static int PortOf(Socket socket) => ((IPEndPoint)socket.LocalEndPoint!).Port;

    /// <summary>Acts on one word of <c>bind</c>. A leading - means that the machine may lack the address.</summary>
    private static void Attempt(string address, int port, Action<IPEndPoint> action)
    {
        bool optional = address.StartsWith('-');
        string host = optional ? address[1..] : address;
        try
        {
            action(new IPEndPoint(Resolve(host), port));
        }
        catch (SocketException error) when (optional && error.SocketErrorCode is SocketError.AddressNotAvailable
            or SocketError.AddressFamilyNotSupported or SocketError.ProtocolNotSupported or SocketError.HostNotFound)
        {
        }
        catch (Exception error) when (error is SocketException or ArgumentException)
        {
            // Windows has a long sentence for this, without the words that people search for.
            string cause = IsInUse(error) ? "Address already in use" : error.Message;
            throw new IOException($"Cannot listen on {host}:{port}: {cause}", error);
        }
    }

    private static IPAddress Resolve(string host) => host switch
    {
        "*" => IPAddress.Any,
        "::*" => IPAddress.IPv6Any,

        // The defaults skip the parser, which .NET would first have to compile.
        "127.0.0.1" => IPAddress.Loopback,
        "::1" => IPAddress.IPv6Loopback,
        _ when IPAddress.TryParse(host, out IPAddress? literal) => literal,
        _ => LookUp(host),
    };

    // Apart, so that a server with only literal addresses never loads the resolver.
    private static IPAddress LookUp(string host) => Dns.GetHostAddresses(host).MinBy(found => found.AddressFamily)
        ?? throw new SocketException((int)SocketError.HostNotFound);

    private static Socket BindUnix(string path, int permissions)
    {
        if (!Socket.OSSupportsUnixDomainSockets)
        {
            throw new IOException($"Cannot listen on {path}: this system has no Unix sockets");
        }

        Socket? socket = null;
        try
        {
            var endPoint = new UnixDomainSocketEndPoint(path);
            RemoveIfStale(path, endPoint);
            socket = Open(endPoint, ProtocolType.Unspecified);
            if (permissions != 0 && !OperatingSystem.IsWindows())
            {
                File.SetUnixFileMode(path, (UnixFileMode)permissions);
            }

            return socket;
        }
        catch (Exception error) when (error is SocketException or ArgumentException or UnauthorizedAccessException)
        {
            socket?.Dispose();
            throw new IOException($"Cannot listen on {path}: {error.Message}", error);
        }
    }

    // A killed server leaves its socket file behind. A file with contents, or a live server's, is not ours to delete.
    private static void RemoveIfStale(string path, EndPoint endPoint)
    {
        if (new FileInfo(path) is { Exists: true, Length: 0 })
        {
            using var probe = new Socket(AddressFamily.Unix, SocketType.Stream, ProtocolType.Unspecified);
            try
            {
                probe.Connect(endPoint);
            }
            catch (SocketException)
            {
                File.Delete(path);
            }
        }
    }

    private static Socket Open(EndPoint endPoint, ProtocolType protocol)
    {
        var socket = new Socket(endPoint.AddressFamily, SocketType.Stream, protocol);
        try
        {
            socket.Bind(endPoint);
            socket.Blocking = false;
            return socket;
        }
        catch
        {
            socket.Dispose();
            throw;
        }
    }
}
