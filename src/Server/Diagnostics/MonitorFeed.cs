using System.Buffers;
using System.Text;
using RespLru.Engine;

namespace RespLru.Diagnostics;

/// <summary>Shows each command to the clients that sent MONITOR.</summary>
/// <remarks>
/// A command is shown after it has run, so EXEC follows its contents. A script is shown first, and then its calls.
/// </remarks>
internal sealed class MonitorFeed : ICommandObserver, IAdmissionCheck
{
    private const CommandTraits TouchesData = CommandTraits.ReadOnly | CommandTraits.Write | CommandTraits.MayReplicate;

    private readonly Dispatcher _dispatcher;
    private readonly Admission _admission;
    private readonly ServerClock _clock;
    private readonly List<Client> _monitors = [];

    public MonitorFeed(Dispatcher dispatcher, Admission admission, ServerClock clock, ServerEvents events)
    {
        (_dispatcher, _admission, _clock) = (dispatcher, admission, clock);
        events.ClientReset += Remove;
    }

    public AdmissionStage Stage => AdmissionStage.Session;

    public CallKinds AppliesTo => CallKinds.Sent;

    public void Add(Client client)
    {
        if ((client.Options & ClientOptions.Monitor) != 0)
        {
            return;
        }

        client.Options |= ClientOptions.Monitor;
        _monitors.Add(client);
        if (_monitors.Count == 1)
        {
            _dispatcher.AddObserver(this);
            _admission.Enable(this);
        }
    }

    public Verdict Check(CommandContext context) =>
        (context.Client.Options & ClientOptions.Monitor) != 0 && context.Command.Has(TouchesData)
            ? "ERR Replica can't interact with the keyspace"
            : null;

    public void BeforeCall(CommandContext context)
    {
        if (context.Command.Has(CommandTraits.SkipMonitor))
        {
            Show(context);
        }
    }

    public void AfterCall(CommandContext context)
    {
        if (!context.Command.Has(CommandTraits.SkipMonitor | CommandTraits.Admin) && !_dispatcher.IsRetrying)
        {
            Show(context);
        }
    }

    private static string Source(Client client) => client switch
    {
        { Role: ClientRole.Script } => "lua",
        { Connection.SocketPath: { } path } => "unix:" + path,
        _ => client.RemoteAddress,
    };

    private void Remove(Client client)
    {
        if (_monitors.Remove(client) && _monitors.Count == 0)
        {
            _dispatcher.RemoveObserver(this);
            _admission.Disable(this);
        }
    }

    private void Show(CommandContext context)
    {
        (long seconds, long microseconds) = Math.DivRem(_clock.UnixMicroseconds, 1_000_000);
        var line = new ArrayBufferWriter<byte>();
        Encoding.Latin1.GetBytes(
            $"{seconds}.{microseconds:D6} [{context.Database.Number} {Source(context.Client)}]", line);
        for (int i = 0; i < context.Count; i++)
        {
            line.Write(" "u8);
            Quoting.Write(context.Redacted(i), line);
        }

        foreach (Client monitor in _monitors)
        {
            if (!monitor.IsClosing)
            {
                monitor.BeginPush().Line((byte)'+', line.WrittenSpan);
                monitor.EndPush();
            }
        }
    }
}
