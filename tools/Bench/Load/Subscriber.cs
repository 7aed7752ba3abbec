using System.Net.Sockets;
using System.Text;

namespace RespLru.Bench.Load;

internal static class Subscriber
{
    /// <summary>Subscribes to a channel, and reads nothing more.</summary>
    public static Socket AttachStuck(Server server, string channel)
    {
        Socket socket = Client.Connect(server.Port);
        socket.Send(Encoding.ASCII.GetBytes($"SUBSCRIBE {channel}\r\n"));
        socket.Receive(new byte[1024]);
        return socket;
    }

    /// <summary>Subscribes to a channel, and discards its messages until the server goes away.</summary>
    public static void Attach(Server server, string channel)
    {
        Socket socket = AttachStuck(server, channel);
        byte[] buffer = new byte[1024 * 1024];
        socket.ReceiveTimeout = 0;
        new Thread(() =>
        {
            using (socket)
            {
                while (socket.Receive(buffer, SocketFlags.None, out _) > 0)
                {
                }
            }
        })
        { IsBackground = true }.Start();
    }
}
