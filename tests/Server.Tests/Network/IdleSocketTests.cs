using System.Net;
using System.Net.Sockets;
using RespLru.Network;
using RespLru.Tests.Support;

namespace RespLru.Tests.Network;

/// <summary>The select poller by itself, beside enough quiet sockets that it hands them to its second thread.</summary>
public sealed class IdleSocketTests : IDisposable
{
    private readonly List<(Pollable Target, Readiness Readiness)> _ready = [];
    private readonly Pair[] _pairs;
    private readonly SelectPoller _poller;
    private int _socketsInLastSelect;
    private bool _interruptsNext;

    public IdleSocketTests()
    {
        _poller = new SelectPoller(Select);
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        _pairs = [.. Enumerable.Range(0, 2 * SelectPoller.MinIdleBatch).Select(_ => Pair.Connect(listener))];
        Array.ForEach(_pairs, pair => _poller.Watch(pair, Readiness.Read));
    }

    public void Dispose()
    {
        _poller.Dispose();
        foreach (Pair pair in _pairs)
        {
            pair.Socket.Dispose();
            pair.Peer.Dispose();
        }
    }

    [Fact]
    public void The_loop_selects_only_on_busy_sockets_and_those_that_must_not_be_late()
    {
        _pairs[1].IsUrgent = true;
        for (int i = 0; i < 2 * SelectPoller.WaitsUntilIdle; i++)
        {
            ExpectHeard(_pairs[0]);
        }

        // The third is the poller's own, for waking it.
        Assert.Equal(3, _socketsInLastSelect);
    }

    [Fact]
    public void Whatever_has_gone_idle_each_socket_is_heard_and_can_be_written_or_closed()
    {
        var random = new Random(1);
        List<Pair> open = [.. _pairs];
        for (int step = 0; step < 200; step++)
        {
            if (step % 50 == 0)
            {
                LetGoIdle();
            }

            Pair pair = open[random.Next(open.Count)];
            switch (random.Next(10))
            {
                case 0:
                    _poller.Watch(pair, Readiness.None);
                    pair.Socket.Dispose();
                    Assert.Equal(0, pair.Peer.Receive(new byte[1]));
                    open.Remove(pair);
                    break;
                case 1:
                    _poller.Watch(pair, Readiness.Read | Readiness.Write);
                    Assert.Equal((pair, Readiness.Write), NextReady());
                    _poller.Watch(pair, Readiness.Read);
                    break;
                default:
                    ExpectHeard(pair);
                    break;
            }
        }
    }

    [Fact]
    public void An_interrupted_select_finds_nothing_and_the_next_finds_what_is_ready()
    {
        _interruptsNext = true;
        _poller.Wait(-1, _ready);

        Assert.Empty(_ready);
        ExpectHeard(_pairs[0]);
    }

    private void Select(List<Socket> read, List<Socket>? write, List<Socket>? error, int microseconds)
    {
        if (write is not null)
        {
            _socketsInLastSelect = read.Count;
        }

        if (Interlocked.Exchange(ref _interruptsNext, false))
        {
            throw new SocketException((int)SocketError.Interrupted);
        }

        Socket.Select(read, write, error, microseconds);
    }

    private void LetGoIdle()
    {
        for (int i = 0; i < 2 * SelectPoller.WaitsUntilIdle; i++)
        {
            _poller.Wait(0, _ready);
        }

        Assert.Empty(_ready);
        Assert.InRange(_socketsInLastSelect, 1, SelectPoller.MinIdleBatch);
    }

    private void ExpectHeard(Pair pair)
    {
        pair.Peer.Send("x"u8);
        Assert.Equal((pair, Readiness.Read), NextReady());
        Assert.Equal(1, _poller.Receive(pair, new byte[2]));
    }

    // A wake-up that went missing would leave one wait to run out the whole limit, which then fails the test.
    private (Pollable, Readiness) NextReady()
    {
        long deadline = Environment.TickCount64 + (long)Wait.Limit.TotalMilliseconds;
        while (_ready.Count == 0)
        {
            _poller.Wait(2 * (int)Wait.Limit.TotalMilliseconds, _ready);
            Assert.True(Environment.TickCount64 < deadline, "The poller slept through a ready socket.");
        }

        (Pollable, Readiness) only = Assert.Single(_ready);
        _ready.Clear();
        return only;
    }

    private sealed class Pair(Socket accepted, Socket peer) : Pollable(accepted)
    {
        public Socket Peer => peer;

        public bool IsUrgent { get; set; }

        public override bool MayBeNoticedLate => !IsUrgent;

        public static Pair Connect(TcpListener listener)
        {
            var peer = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
            peer.Connect(listener.LocalEndpoint);
            return new Pair(listener.AcceptSocket(), peer);
        }

        public override void OnReady(Readiness readiness) => throw new NotSupportedException();
    }
}
