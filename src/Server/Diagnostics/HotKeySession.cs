using System.Diagnostics;
using RespLru.Engine;
using RespLru.Text;

namespace RespLru.Diagnostics;

/// <summary>One run of HOTKEYS. It shares each command's time and traffic evenly among the command's keys.</summary>
/// <remarks>A transaction counts as its commands, and a script as one command on the keys that it declares.</remarks>
internal sealed class HotKeySession(Dispatcher dispatcher) : ICommandObserver
{
    private readonly List<int> _positions = [];
    private long _callStartedAt;
    private long _outputBefore;

    /// <summary>In stopwatch ticks. Null unless CPU is tracked.</summary>
    public HeavyKeys? ByTime { get; init; }

    /// <summary>In bytes of requests and replies. Null unless NET is tracked.</summary>
    public HeavyKeys? ByTraffic { get; init; }

    public int KeysToReport { get; init; }

    /// <summary>One command in this many counts toward its keys. All count toward the totals.</summary>
    public int SampleRatio { get; init; }

    public long TotalTicks { get; private set; }

    public long TotalBytes { get; private set; }

    /// <summary>The part of <see cref="TotalBytes"/> that was counted toward keys.</summary>
    public long SampledBytes { get; private set; }

    /// <summary>The stopwatch ticks that the counting itself has taken.</summary>
    public long OwnTicks { get; private set; }

    public void BeforeCall(CommandContext context)
    {
        if (Counts(context))
        {
            _outputBefore = OutputOf(context.Client);
            _callStartedAt = Stopwatch.GetTimestamp();
        }
    }

    public void AfterCall(CommandContext context)
    {
        // The command that started the session was not seen to begin.
        if (_callStartedAt == 0 || !Counts(context))
        {
            return;
        }

        long endedAt = Stopwatch.GetTimestamp();
        long ticks = endedAt - _callStartedAt;
        long bytes = Math.Max(0, OutputOf(context.Client) - _outputBefore)
            + (dispatcher.IsRetrying ? 0 : RequestBytes(context));
        TotalTicks += ticks;
        TotalBytes += bytes;
        _positions.Clear();
        KeySpec keys = context.Command.Keys;
        if ((SampleRatio > 1 && Random.Shared.Next(SampleRatio) != 0) || keys.FirstUse == KeyUse.Channel
            || !keys.Find(context.Request, _positions))
        {
            return;
        }

        SampledBytes += _positions.Count > 0 ? bytes : 0;
        foreach (int position in _positions)
        {
            ByTime?.Add(context[position], ticks / _positions.Count);
            ByTraffic?.Add(context[position], bytes / _positions.Count);
        }

        OwnTicks += Stopwatch.GetTimestamp() - endedAt;
    }

    // A large value may have been sent before its command ends.
    private static long OutputOf(Client client) => (client.Connection?.BytesSent ?? 0) + client.Reply.Mark;

    /// <summary>The size of the request in RESP.</summary>
    private static long RequestBytes(CommandContext context)
    {
        Span<byte> digits = stackalloc byte[IntegerText.MaxLength];
        long bytes = "*\r\n"u8.Length + IntegerText.Format(context.Count, digits).Length;
        for (int i = 0; i < context.Count; i++)
        {
            bytes += "$\r\n\r\n"u8.Length + IntegerText.Format(context[i].Length, digits).Length + context[i].Length;
        }

        return bytes;
    }

    private bool Counts(CommandContext context) =>
        context.Client.Role != ClientRole.Script && !context.Command.Has(CommandTraits.RunsQueue) && !dispatcher.IsBusy;
}
