using System.Diagnostics;
using Microsoft.Extensions.Logging;
using RespLru.Configuration;
using RespLru.Engine;
using RespLru.Lua.Runtime;
using RespLru.Network;
using RespLru.Protocol;

namespace RespLru.Scripting;

/// <summary>A script or function that is running.</summary>
/// <param name="Name">A script's SHA-1, or a function's name.</param>
/// <param name="IsFunction">Whether FCALL started it.</param>
/// <param name="Request">The command that started it.</param>
/// <param name="StartedAt">A <see cref="Stopwatch"/> timestamp.</param>
internal readonly record struct RunningScript(string Name, bool IsFunction, Request Request, long StartedAt)
{
    public ScriptTraits Traits { get; init; }

    public TimeSpan Elapsed => Stopwatch.GetElapsedTime(StartedAt);
}

/// <summary>
/// Watches the running script. Once it has run past <c>busy-reply-threshold</c>, other clients are heard from
/// inside it and told BUSY, and one of them may kill it.
/// </summary>
/// <remarks>The threshold is in real time: a test clock that stands still must not make a script unkillable.</remarks>
internal sealed class ScriptSupervisor(
    ServerSettings settings, CommandBridge bridge, Admission admission, EventLoop loop, ILogger log) : IAdmissionCheck
{
    private static readonly TimeSpan ServingInterval = TimeSpan.FromMilliseconds(1);

    private bool _isBusy;
    private bool _isKilled;
    private TimeSpan _servedAt;

    public AdmissionStage Stage => AdmissionStage.Availability;

    public CallKinds AppliesTo => CallKinds.Sent;

    public CommandBridge Bridge => bridge;

    public RunningScript? Running { get; private set; }

    /// <summary>
    /// True once the server's stopping has cut off a script that had written, leaving its work half done.
    /// </summary>
    public bool HasCutWritesShort { get; private set; }

    public void Begin(CommandContext context, ScriptCall script, bool isFunction)
    {
        Bridge.Begin(context.Client, script.Traits, script.MustBeReadOnly);
        Running = new RunningScript(script.Name, isFunction, context.Request, Stopwatch.GetTimestamp())
        {
            Traits = script.Traits,
        };
    }

    public void End()
    {
        if (_isBusy)
        {
            admission.Disable(this);
        }

        (Running, _isBusy, _isKilled, _servedAt) = (null, false, false, TimeSpan.Zero);
        Bridge.End();
    }

    /// <summary>Called every few thousand steps of a script. Throws if it must end.</summary>
    public void Poll()
    {
        long threshold = settings.BusyReplyThresholdMilliseconds;
        if (Running is { Elapsed: var elapsed } script && threshold > 0
            && elapsed.TotalMilliseconds >= threshold && elapsed - _servedAt >= ServingInterval)
        {
            if (!_isBusy)
            {
                _isBusy = true;
                admission.Enable(this);
                log.SlowScript(script.Name, (long)elapsed.TotalMilliseconds);
            }

            loop.ServeWhileBusy();
            _servedAt = script.Elapsed;
        }

        if (_isKilled || loop.IsStopping)
        {
            // Only a script that has not written can be killed.
            HasCutWritesShort |= Running is not null && Bridge.HasWritten;
            throw new ScriptAbortedException(
                _isKilled
                    ? "Script killed by user with SCRIPT KILL..."
                    : "Script stopped: the server is shutting down");
        }
    }

    /// <summary>SCRIPT KILL or FUNCTION KILL.</summary>
    public void Kill(bool isFunction)
    {
        if (Running is not { } script)
        {
            throw new CommandException("NOTBUSY No scripts in execution right now.");
        }

        if (Bridge.HasWritten)
        {
            throw new CommandException(
                "UNKILLABLE Sorry the script already executed write commands against the dataset. You can either wait "
                + "the script termination or kill the server in a hard way using the SHUTDOWN NOSAVE command.");
        }

        _isKilled = script.IsFunction == isFunction ? true : throw new CommandException(BusyError());
    }

    public Verdict Check(CommandContext context) => context.Command.Has(CommandTraits.AllowBusy) ? null : BusyError();

    /// <summary>The answer to a command that must wait for the running script.</summary>
    public string BusyError() => "BUSY Redis is busy running a script. You can only call "
        + $"{(Running is { IsFunction: true } ? "FUNCTION" : "SCRIPT")} KILL or SHUTDOWN NOSAVE.";
}
