using System.Net.Sockets;

namespace RespLru.Network;

/// <summary>What a socket is waited on for, or found ready for.</summary>
[Flags]
internal enum Readiness
{
    None = 0,
    Read = 1,
    Write = 2,
}

/// <summary>A socket that the loop waits on.</summary>
internal abstract class Pollable(Socket socket)
{
    public Socket Socket { get; } = socket;

    public nint Descriptor { get; } = socket.Handle;

    /// <summary>What the poller now waits for. The poller alone sets it.</summary>
    public Readiness Interest { get; set; }

    /// <summary>Whether a poller may report its input a moment after what other sockets sent later.</summary>
    public virtual bool MayBeNoticedLate => false;

    public abstract void OnReady(Readiness readiness);
}

/// <summary>All that the server needs from an operating system's sockets. Readiness is level-triggered.</summary>
internal abstract class Poller : IDisposable
{
    /// <summary>Returned by a transfer that would have to wait.</summary>
    public const int WouldBlock = -1;

    /// <summary>Returned by a transfer on a broken connection.</summary>
    public const int Broken = -2;

    /// <summary>The name that INFO gives.</summary>
    public abstract string Name { get; }

    /// <summary>The best poller for this system. RESPLRU_POLLER=select chooses the portable one everywhere.</summary>
    public static Poller Create() =>
        OperatingSystem.IsLinux() && Environment.GetEnvironmentVariable("RESPLRU_POLLER") != "select"
            ? new EpollPoller()
            : new SelectPoller();

    /// <summary>Starts, changes or, with <see cref="Readiness.None"/>, ends the wait on a socket.</summary>
    public void Watch(Pollable target, Readiness interest)
    {
        if (interest != target.Interest)
        {
            ChangeInterest(target, interest);
            target.Interest = interest;
        }
    }

    /// <summary>
    /// Waits up to a time, or with -1 without end, and adds what is ready. A broken socket is readable.
    /// </summary>
    public abstract void Wait(int milliseconds, List<(Pollable Target, Readiness Readiness)> ready);

    /// <summary>Ends the current or next wait. Any thread may call it.</summary>
    public abstract void Wake();

    /// <summary>
    /// The bytes received, 0 at the end of the stream, <see cref="WouldBlock"/> or <see cref="Broken"/>.
    /// </summary>
    public abstract int Receive(Pollable source, Span<byte> buffer);

    /// <summary>The bytes sent, <see cref="WouldBlock"/> or <see cref="Broken"/>.</summary>
    public abstract int Send(Pollable target, ReadOnlySpan<byte> bytes);

    /// <summary>
    /// Sends three pieces as one, where that takes a single call. Returns the bytes sent, which may be none.
    /// </summary>
    public virtual int SendGathered(
        Pollable target, ReadOnlySpan<byte> head, ReadOnlySpan<byte> body, ReadOnlySpan<byte> tail) => 0;

    public abstract void Dispose();

    protected abstract void ChangeInterest(Pollable target, Readiness interest);
}
