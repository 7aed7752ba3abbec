using System.Net.Sockets;

namespace RespLru.Network;

/// <summary>What lies between a <see cref="Network.Connection"/> and its socket. No call may wait.</summary>
internal abstract class Transport(Socket socket) : Pollable(socket)
{
    /// <summary>Hears when the transport can be read or written. It is set before the first wait.</summary>
    public Connection Connection { get; set; } = null!;

    /// <summary>A blocked client that has hung up must be seen first, or what is pushed next would be lost.</summary>
    public override bool MayBeNoticedLate => Connection.Client.Suspension is null;

    public override void OnReady(Readiness readiness) => Connection.OnReady(readiness);

    /// <summary>Says what the connection now waits for.</summary>
    public abstract void Await(Readiness interest);

    /// <inheritdoc cref="Poller.Receive"/>
    public abstract int Receive(Span<byte> buffer);

    /// <inheritdoc cref="Poller.Send"/>
    public abstract int Send(ReadOnlySpan<byte> bytes);

    /// <inheritdoc cref="Poller.SendGathered"/>
    public virtual int SendGathered(ReadOnlySpan<byte> head, ReadOnlySpan<byte> body, ReadOnlySpan<byte> tail) => 0;

    /// <summary>Stops waiting, and closes the socket.</summary>
    public abstract void Close();
}

/// <summary>Passes bytes to and from the socket as they are.</summary>
internal sealed class PlainTransport(Poller poller, Socket socket) : Transport(socket)
{
    public override void Await(Readiness interest) => poller.Watch(this, interest);

    public override int Receive(Span<byte> buffer) => poller.Receive(this, buffer);

    public override int Send(ReadOnlySpan<byte> bytes) => poller.Send(this, bytes);

    public override int SendGathered(ReadOnlySpan<byte> head, ReadOnlySpan<byte> body, ReadOnlySpan<byte> tail) =>
        poller.SendGathered(this, head, body, tail);

    public override void Close()
    {
        poller.Watch(this, Readiness.None);
        Socket.Dispose();
    }
}
