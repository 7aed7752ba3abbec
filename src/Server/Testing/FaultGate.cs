using RespLru.Commands;
using RespLru.Network;
using RespLru.Protocol;
using RespLru.Runtime;

namespace RespLru.Testing;

/// <summary>Fails the commands that match, or holds back their replies, until it is removed.</summary>
/// <param name="server">The server.</param>
/// <param name="match">Which commands.</param>
/// <param name="times">How many of them; null for all.</param>
internal abstract class FaultGate(ServerState server, CommandMatch match, int? times) : ICommandGate
{
    private volatile int _hits;

    /// <summary>Any thread may read it.</summary>
    public int Hits => _hits;

    protected ServerState Server => server;

    public bool Admit(CommandContext context)
    {
        try
        {
            if (_hits == times || !match.Matches(new ReceivedCommand(context.Client, context.Request, context.Command)))
            {
                return true;
            }
        }
        catch (Exception error)
        {
            // The reply is where the test's author will look.
            Reject(context, $"ERR the fault's predicate threw {error.GetType().Name}: {error.Message}");
            return false;
        }

        _hits++;
        return Strike(context);
    }

    public virtual void Remove() => server.Dispatcher.RemoveGate(this);

    protected void Reject(CommandContext context, string error) =>
        server.Dispatcher.Reject(context, ReplyText.FromUnicode(error));

    /// <inheritdoc cref="ICommandGate.Admit"/>
    protected abstract bool Strike(CommandContext context);
}

/// <summary>Answers with an error, and does not run the command.</summary>
internal sealed class ErrorFault(ServerState server, CommandMatch match, int? times, string error)
    : FaultGate(server, match, times)
{
    protected override bool Strike(CommandContext context)
    {
        Reject(context, error);
        return false;
    }
}

/// <summary>Runs the command at once, and holds back its reply, and so all later ones to that client.</summary>
internal sealed class DelayFault(ServerState server, CommandMatch match, int? times, TimeSpan delay)
    : FaultGate(server, match, times)
{
    private readonly Dictionary<IDisposable, ServerTimer?> _holds = [];

    public override void Remove()
    {
        base.Remove();
        foreach (IDisposable hold in _holds.Keys.ToArray())
        {
            Release(hold);
        }
    }

    protected override bool Strike(CommandContext context)
    {
        Connection connection = context.Client.Connection!;
        IDisposable hold = connection.Output.Hold();
        _holds[hold] = delay == Timeout.InfiniteTimeSpan
            ? null
            : Server.Timers.Add(context.Now + (long)Math.Ceiling(delay.TotalMilliseconds), () => Release(hold));
        return true;
    }

    private void Release(IDisposable hold)
    {
        _holds.Remove(hold, out ServerTimer? timer);
        timer?.Cancel();
        hold.Dispose();
    }
}
