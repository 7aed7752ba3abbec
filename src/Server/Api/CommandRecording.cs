using RespLru.Engine;
using RespLru.Protocol;

namespace RespLru;

/// <summary>
/// The commands that clients send, refused ones too, until it is disposed. It keeps them all in memory.
/// </summary>
public sealed class CommandRecording : IDisposable
{
    private readonly List<ReceivedCommand> _commands = [];
    private readonly Lock _lock = new();
    private readonly TaskCompletionSource _ended = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly Task _serverStopped;
    private readonly IDisposable _scope;
    private TaskCompletionSource? _nextArrival;

    internal CommandRecording(OpenScopes scopes, Task serverStopped)
    {
        _serverStopped = serverStopped;
        _scope = scopes.Begin(parts =>
        {
            parts.Dispatcher.Received += Add;
            return () =>
            {
                parts.Dispatcher.Received -= Add;
                _ended.SetResult();
            };
        });
    }

    /// <summary>Those so far, in order. A command is here before its reply is sent.</summary>
    public IReadOnlyList<ReceivedCommand> Commands
    {
        get
        {
            lock (_lock)
            {
                return _commands.ToArray();
            }
        }
    }

    /// <summary>
    /// The first recorded command that matches, whether it has come already or is yet to. Whatever is asked of the
    /// server afterwards comes after that command.
    /// </summary>
    /// <exception cref="ObjectDisposedException">The recording or the server has ended without one.</exception>
    public async Task<ReceivedCommand> WaitForAsync(CommandMatch match, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(match);
        for (int seen = 0; ;)
        {
            bool hasEnded = _ended.Task.IsCompleted || _serverStopped.IsCompleted;
            List<ReceivedCommand> unseen;
            Task arrival;
            lock (_lock)
            {
                unseen = _commands[seen..];
                arrival = (_nextArrival ??= new(TaskCreationOptions.RunContinuationsAsynchronously)).Task;
            }

            if (unseen.Find(match.Accepts) is { } command)
            {
                return command;
            }

            ObjectDisposedException.ThrowIf(hasEnded, this);
            seen += unseen.Count;
            await Task.WhenAny(arrival, _ended.Task, _serverStopped).WaitAsync(cancellationToken).ConfigureAwait(false);
        }
    }

    /// <inheritdoc/>
    public void Dispose() => _scope.Dispose();

    private void Add(Client client, Request request, Command? command)
    {
        lock (_lock)
        {
            _commands.Add(new ReceivedCommand(client, request, command));
            _nextArrival?.SetResult();
            _nextArrival = null;
        }
    }
}
