using RespLru.Hosting;
using RespLru.Protocol;
using RespLru.Storage;
using RespLru.Tests.Support;

namespace RespLru.Stress.Fuzzing;

/// <summary>
/// A target whose commands run without a socket, where none can block. It is fed on the server's own thread, since a
/// hand-over between threads costs more than most inputs, and far more on a busy machine.
/// </summary>
internal abstract class SocketlessTarget : ServerTarget
{
    private ServerParts? _host;

    public override void Host(Action feedInputs) => Watched.Server.Thread.Invoke(state =>
    {
        _host = state;
        feedInputs();
        _host = null;
    });

    /// <summary>Runs a step on the server's thread, and then what the loop does at the end of a turn.</summary>
    protected T InTurn<T>(Func<ServerParts, T> step)
    {
        if (_host is not { } state)
        {
            return Watched.Server.Thread.Invoke(step);
        }

        state.Dispatcher.RefreshTime();
        T result = step(state);
        state.Dispatcher.Settle();
        state.Housekeeping.RunSlice();
        state.Loop.Drain();
        return result;
    }

    /// <inheritdoc cref="InTurn{T}"/>
    protected void InTurn(Action<ServerParts> step) => InTurn(state =>
    {
        step(state);
        return true;
    });

    protected Reply Run(string line) => Run([RespClient.Split(line)])[0];

    protected Reply[] Run(IEnumerable<List<byte[]>> commands) => InTurn(state =>
        commands.Select(words => Parse(state.DirectClient.Execute(Request.From(words)))).ToArray());

    protected void Reset() => InTurn(state => state.Reset());

    /// <inheritdoc cref="WatchedServer.Verify"/>
    protected void Verify()
    {
        InTurn(state => KeyspaceAudit.Verify(state.Keyspace));
        Watched.VerifyLog();
    }

    private static Reply Parse(ReadOnlySpan<byte> bytes) => Reply.Parse(ref bytes);
}
