using RespLru.Engine;
using RespLru.Protocol;

namespace RespLru.Testing;

/// <summary>Interferes with the commands that match, until it is taken out of admission.</summary>
/// <param name="matches">Which commands.</param>
/// <param name="times">How many of them; null for all.</param>
internal abstract class InjectedFault(Func<CommandContext, bool> matches, int? times) : IAdmissionCheck
{
    private volatile int _hits;

    public AdmissionStage Stage => AdmissionStage.Fault;

    public CallKinds AppliesTo => CallKinds.Sent;

    /// <summary>Any thread may read it.</summary>
    public int Hits => _hits;

    public Verdict Check(CommandContext context)
    {
        try
        {
            if (_hits == times || !CanStrike(context) || !matches(context))
            {
                return Verdict.Pass;
            }
        }
        catch (Exception error)
        {
            // The reply is where the test's author will look.
            return ReplyText.FromUnicode($"ERR the fault's predicate threw {error.GetType().Name}: {error.Message}");
        }

        _hits++;
        return Strike(context);
    }

    /// <summary>Lets go of whatever it still holds back.</summary>
    public virtual void End()
    {
    }

    /// <summary>True when the command will run now, and not be queued by MULTI.</summary>
    protected static bool RunsNow(CommandContext context) =>
        context.Client.Transaction is null || context.Command.Has(CommandTraits.NotQueued);

    protected virtual bool CanStrike(CommandContext context) => true;

    protected abstract Verdict Strike(CommandContext context);
}

/// <summary>Answers with an error, and does not run the command.</summary>
internal sealed class ErrorFault(Func<CommandContext, bool> matches, int? times, string error)
    : InjectedFault(matches, times)
{
    protected override Verdict Strike(CommandContext context) => ReplyText.FromUnicode(error);
}

/// <summary>Gives a prepared reply, and does not run the command.</summary>
internal sealed class AnswerFault(Func<CommandContext, bool> matches, int? times, Action<ReplyWriter> write)
    : InjectedFault(matches, times)
{
    protected override bool CanStrike(CommandContext context) => RunsNow(context);

    protected override Verdict Strike(CommandContext context)
    {
        if (context.Command.Has(CommandTraits.RunsQueue))
        {
            context.Client.EndTransaction();
        }

        write(context.Reply);
        return Verdict.Handled;
    }
}

/// <summary>Runs the command, and closes the connection in place of the reply.</summary>
internal sealed class DropFault(Func<CommandContext, bool> matches, int? times, Dispatcher dispatcher)
    : InjectedFault(matches, times)
{
    protected override bool CanStrike(CommandContext context) => RunsNow(context);

    protected override Verdict Strike(CommandContext context)
    {
        // A large reply would otherwise start to leave while the command runs.
        Client client = context.Client;
        IDisposable hold = client.Connection!.HoldOutput();
        dispatcher.AfterCommand(() =>
        {
            client.Close();
            hold.Dispose();
        });
        return Verdict.Pass;
    }
}

/// <summary>Runs the command at once, and holds back its reply, and so all later ones to that client.</summary>
internal sealed class DelayFault(Func<CommandContext, bool> matches, int? times, TimeSpan delay, TimerQueue timers)
    : InjectedFault(matches, times)
{
    private readonly Dictionary<IDisposable, ServerTimer?> _holds = [];

    public override void End()
    {
        foreach (IDisposable hold in _holds.Keys.ToArray())
        {
            Release(hold);
        }
    }

    protected override Verdict Strike(CommandContext context)
    {
        IDisposable hold = context.Client.Connection!.HoldOutput();
        _holds[hold] = delay == Timeout.InfiniteTimeSpan
            ? null
            : timers.Add(context.Now + (long)Math.Ceiling(delay.TotalMilliseconds), () => Release(hold));
        return Verdict.Pass;
    }

    private void Release(IDisposable hold)
    {
        _holds.Remove(hold, out ServerTimer? timer);
        timer?.Cancel();
        hold.Dispose();
    }
}
