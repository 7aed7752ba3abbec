using System.ComponentModel;
using System.Net.Sockets;
using System.Runtime.InteropServices;

namespace RespLru.Network;

/// <summary>Linux: epoll, an eventfd to wake it, and plain recv and send.</summary>
internal sealed unsafe partial class EpollPoller : Poller
{
    private const int MaxEvents = 512;
    private const int CloseOnExec = 0x80000;
    private const int NonBlocking = 0x800;
    private const int NoSignal = 0x4000;
    private const int Add = 1;
    private const int Delete = 2;
    private const int Modify = 3;
    private const uint Readable = 0x1;
    private const uint Writable = 0x4;
    private const uint Failed = 0x8 | 0x10;
    private const int Interrupted = 4;
    private const int TryAgain = 11;

    // struct epoll_event is packed on x86 and x64 only. In 32-bit words: the events, perhaps padding, then the data.
    private static readonly int EventWords =
        RuntimeInformation.ProcessArchitecture is Architecture.X64 or Architecture.X86 ? 3 : 4;

    private readonly Dictionary<int, Pollable> _targets = [];
    private readonly uint[] _events = new uint[MaxEvents * EventWords];
    private readonly int _epoll;
    private readonly int _wakeUp;

    public EpollPoller()
    {
        _epoll = Checked(CreateEpoll(CloseOnExec));
        _wakeUp = CreateEventCounter(0, CloseOnExec | NonBlocking);
        try
        {
            Control(Add, Checked(_wakeUp), Readable);
        }
        catch (SocketException)
        {
            Dispose();
            throw;
        }
    }

    public override string Name => "epoll";

    public override void Wait(int milliseconds, List<(Pollable Target, Readiness Readiness)> ready)
    {
        int count;
        fixed (uint* events = _events)
        {
            count = WaitForEvents(_epoll, events, MaxEvents, milliseconds);
        }

        if (count < 0 && Marshal.GetLastPInvokeError() is var error and not Interrupted)
        {
            throw new Win32Exception(error);
        }

        for (int i = 0; i < count; i++)
        {
            uint events = _events[i * EventWords];
            int descriptor = (int)_events[((i + 1) * EventWords) - 2];
            if (descriptor == _wakeUp)
            {
                ulong ignored;
                _ = Read(_wakeUp, &ignored, sizeof(ulong));
                continue;
            }

            Pollable target = _targets[descriptor];
            Readiness readiness = (events & Failed) != 0
                ? target.Interest
                : ((events & Readable) != 0 ? Readiness.Read : 0) | ((events & Writable) != 0 ? Readiness.Write : 0);
            ready.Add((target, readiness));
        }
    }

    public override void Wake()
    {
        ulong one = 1;
        _ = Write(_wakeUp, &one, sizeof(ulong));
    }

    public override int Receive(Pollable source, Span<byte> buffer)
    {
        fixed (byte* bytes = buffer)
        {
            return Outcome(ReceiveBytes((int)source.Descriptor, bytes, buffer.Length, 0));
        }
    }

    public override int Send(Pollable target, ReadOnlySpan<byte> bytes)
    {
        fixed (byte* start = bytes)
        {
            return Outcome(SendBytes((int)target.Descriptor, start, bytes.Length, NoSignal));
        }
    }

    public override int SendGathered(
        Pollable target, ReadOnlySpan<byte> head, ReadOnlySpan<byte> body, ReadOnlySpan<byte> tail)
    {
        fixed (byte* first = head, second = body, third = tail)
        {
            // Three of struct iovec, in a struct msghdr that has no address and no control data.
            nint* pieces = stackalloc[]
            {
                (nint)first, head.Length, (nint)second, body.Length, (nint)third, tail.Length,
            };
            nint* message = stackalloc[] { 0, 0, (nint)pieces, 3, 0, 0, 0 };
            return (int)Math.Max(0, SendMessage((int)target.Descriptor, message, NoSignal));
        }
    }

    public override void Dispose()
    {
        _ = Close(_epoll);
        _ = Close(_wakeUp);
    }

    // Closing a socket would not do instead of deleting it: a child process being started may hold a copy.
    protected override void ChangeInterest(Pollable target, Readiness interest)
    {
        int descriptor = (int)target.Descriptor;
        uint events =
            ((interest & Readiness.Read) != 0 ? Readable : 0) | ((interest & Readiness.Write) != 0 ? Writable : 0);
        if (interest == Readiness.None)
        {
            Control(Delete, descriptor, 0);
            _targets.Remove(descriptor);
        }
        else
        {
            Control(target.Interest == Readiness.None ? Add : Modify, descriptor, events);
            _targets[descriptor] = target;
        }
    }

    private static int Outcome(nint result) =>
        result >= 0 ? (int)result : Marshal.GetLastPInvokeError() is TryAgain or Interrupted ? WouldBlock : Broken;

    private static int Checked(int result) => result >= 0
        ? result
        : throw new SocketException(
            (int)SocketError.SocketError, Marshal.GetPInvokeErrorMessage(Marshal.GetLastPInvokeError()));

    private void Control(int operation, int descriptor, uint events)
    {
        uint* description = stackalloc uint[4] { events, 0, 0, 0 };
        description[EventWords - 2] = (uint)descriptor;
        Checked(ControlEpoll(_epoll, operation, descriptor, description));
    }

    [LibraryImport("libc", EntryPoint = "epoll_create1", SetLastError = true)]
    private static partial int CreateEpoll(int flags);

    [LibraryImport("libc", EntryPoint = "epoll_ctl", SetLastError = true)]
    private static partial int ControlEpoll(int epoll, int operation, int descriptor, uint* description);

    [LibraryImport("libc", EntryPoint = "epoll_wait", SetLastError = true)]
    private static partial int WaitForEvents(int epoll, uint* events, int maxEvents, int milliseconds);

    [LibraryImport("libc", EntryPoint = "eventfd", SetLastError = true)]
    private static partial int CreateEventCounter(uint initial, int flags);

    [LibraryImport("libc", EntryPoint = "recv", SetLastError = true)]
    private static partial nint ReceiveBytes(int descriptor, byte* buffer, nint length, int flags);

    [LibraryImport("libc", EntryPoint = "send", SetLastError = true)]
    private static partial nint SendBytes(int descriptor, byte* buffer, nint length, int flags);

    [LibraryImport("libc", EntryPoint = "sendmsg")]
    private static partial nint SendMessage(int descriptor, nint* message, int flags);

    [LibraryImport("libc", EntryPoint = "read")]
    private static partial nint Read(int descriptor, void* buffer, nint length);

    [LibraryImport("libc", EntryPoint = "write")]
    private static partial nint Write(int descriptor, void* buffer, nint length);

    [LibraryImport("libc", EntryPoint = "close")]
    private static partial int Close(int descriptor);
}
