using RespLru.Blocking;
using RespLru.Configuration;
using RespLru.Engine;
using RespLru.Network;
using RespLru.Network.Tls;
using RespLru.Protocol;

namespace RespLru.Replication;

/// <summary>The commands for a target of MIGRATE: AUTH and SELECT, and then one RESTORE for each key.</summary>
internal sealed record MigrationBatch(byte[] Preamble, int PreambleCount, byte[] Restores, int[] KeyPositions);

/// <summary>How a transfer ended.</summary>
/// <param name="Error">The first error for the client, or null.</param>
/// <param name="Moved">The positions in the request of the keys that the target has taken.</param>
internal sealed record MigrationOutcome(string? Error, int[] Moved);

/// <summary>Carries out MIGRATE's waiting, and keeps its connections for a while.</summary>
/// <remarks>
/// The client is suspended, and its command runs again after each step. Nobody else waits while it connects. While keys
/// travel, reads go on and writes are held, so that no key changes between being copied and being deleted. A caller
/// that cannot be suspended, such as a transaction, holds up the whole server instead, as every MIGRATE does in Redis.
/// </remarks>
internal sealed class Migrations
{
    private const int IdleMilliseconds = 10_000;

    private readonly ConnectionServices _services;
    private readonly TlsServices _tls;
    private readonly ClientPause _pause;
    private readonly LinkClock _clock;
    private readonly Dictionary<ServerAddress, (MigrationChannel Channel, IDisposable Expiry)> _idle = [];
    private MigrationOutcome? _outcome;

    public Migrations(
        ConnectionServices services, TlsServices tls, ClientPause pause, LinkClock clock, ServerEvents events)
    {
        (_services, _tls, _pause, _clock) = (services, tls, pause, clock);
        events.Stopped += () => _idle.Keys.ToList().ForEach(target => TakeIdle(target)?.Dispose());
    }

    public int IdleCount => _idle.Count;

    /// <summary>Gives the outcome to the command that is being run again to report it, and null to any other.</summary>
    public MigrationOutcome? TakeOutcome()
    {
        (MigrationOutcome? outcome, _outcome) = (_outcome, null);
        return outcome;
    }

    /// <summary>Takes the next step. Null means that the client has been suspended.</summary>
    public MigrationOutcome? Advance(
        CommandContext context, ServerAddress target, TimeSpan timeout, Func<MigrationBatch> describe)
    {
        MigrationChannel? channel = TakeIdle(target);
        if (channel is { IsUsable: false })
        {
            channel.Dispose();
            channel = null;
        }

        if (channel is null && context.Client.MayWait)
        {
            Connect(new Step(context), target, timeout);
            return null;
        }

        Task<(MigrationChannel?, MigrationOutcome)> transfer = TransferAsync(channel, target, describe(), timeout);
        if (!context.Client.MayWait)
        {
            return Conclude(target, transfer);
        }

        var step = new Step(context);
        _pause.HoldWrites();
        Then(transfer, () =>
        {
            _pause.ReleaseWrites();
            Report(step, Conclude(target, transfer));
        });
        return null;
    }

    private async Task<(MigrationChannel?, MigrationOutcome)> TransferAsync(
        MigrationChannel? channel, ServerAddress target, MigrationBatch batch, TimeSpan timeout)
    {
        try
        {
            // The keys wait for the preamble's answers, or a refused SELECT would let them into the wrong database.
            channel ??= await ConnectAsync(target, timeout).ConfigureAwait(false);
            string?[] errors =
                await channel.ExchangeAsync(batch.Preamble, batch.PreambleCount, timeout).ConfigureAwait(false);
            int[] moved = [];
            if (errors.All(error => error is null))
            {
                errors = await channel.ExchangeAsync(batch.Restores, batch.KeyPositions.Length, timeout)
                    .ConfigureAwait(false);
                moved = [.. batch.KeyPositions.Where((_, index) => errors[index] is null)];
            }

            string? first = Array.Find(errors, error => error is not null);
            return (channel, new(first is null ? null : $"ERR Target instance replied with error: {first}", moved));
        }
        catch (IOException error)
        {
            channel?.Dispose();
            return (null, Failure(error));
        }
    }

    private static MigrationOutcome Failure(Exception error) => new($"IOERR {error.Message}", []);

    private Task<MigrationChannel> ConnectAsync(ServerAddress target, TimeSpan timeout) =>
        MigrationChannel.ConnectAsync(target, _tls.OutgoingOptions(target.Host), timeout);

    private void Connect(Step step, ServerAddress target, TimeSpan timeout)
    {
        Task<MigrationChannel> connecting = ConnectAsync(target, timeout);
        Then(connecting, () =>
        {
            if (connecting.Exception?.InnerException is { } error)
            {
                Report(step, Failure(error));
                return;
            }

            // It passes admission again, since a pause may have begun or the server may have become a replica.
            KeepIdle(target, connecting.Result);
            if (step.TryResume())
            {
                step.Client.Connection!.RunHeld(step.Request, step.Command);
            }
        });
    }

    private MigrationOutcome Conclude(ServerAddress target, Task<(MigrationChannel?, MigrationOutcome)> transfer)
    {
        (MigrationChannel? channel, MigrationOutcome outcome) = transfer.GetAwaiter().GetResult();
        if (channel is not null)
        {
            KeepIdle(target, channel);
        }

        return outcome;
    }

    private void Report(Step step, MigrationOutcome outcome)
    {
        if (step.TryResume())
        {
            _outcome = outcome;
            _services.Dispatcher.Retry(step.Client, step.Request, step.Command);
            _outcome = null;
        }
    }

    private void Then(Task task, Action action) => _ = task.ContinueWith(
        _ => _services.Loop.Post(action), CancellationToken.None, TaskContinuationOptions.ExecuteSynchronously,
        TaskScheduler.Default);

    private MigrationChannel? TakeIdle(ServerAddress target)
    {
        if (!_idle.Remove(target, out (MigrationChannel Channel, IDisposable Expiry) idle))
        {
            return null;
        }

        idle.Expiry.Dispose();
        return idle.Channel;
    }

    private void KeepIdle(ServerAddress target, MigrationChannel channel)
    {
        TakeIdle(target)?.Dispose();
        _idle.Add(target, (channel, _clock.After(IdleMilliseconds, () => TakeIdle(target)?.Dispose())));
    }

    private sealed class Step : Suspension
    {
        public Step(CommandContext context)
        {
            (Client, Command, Request) = (context.Client, context.Command, context.Request.Clone());
            Client.Suspend(this);
        }

        public Client Client { get; }

        public Command Command { get; }

        public Request Request { get; }

        public bool TryResume()
        {
            Client.Resume();
            return !Client.IsClosed;
        }

        /// <summary>Nothing to undo: the step ends by itself, and finds the client gone.</summary>
        public override void Abandon()
        {
        }
    }
}
