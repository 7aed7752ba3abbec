using System.Net;
using System.Security.Cryptography.X509Certificates;
using System.Text;
using RespLru.Configuration;
using RespLru.Hosting;
using RespLru.Protocol;
using RespLru.Testing;

namespace RespLru;

/// <summary>A Redis-compatible server on a thread of its own inside this process.</summary>
/// <remarks>
/// Any thread may call its members. Each takes effect between two commands, and has done so when it returns.
/// </remarks>
public sealed class RespLruServer : IAsyncDisposable, IDisposable
{
    private readonly OpenScopes _scopes;
    private readonly SharedClock _clock;
    private Baseline? _baseline;

    private RespLruServer(ServerThread thread, IPEndPoint bound, string password, bool usesTls)
    {
        Thread = thread;
        _scopes = new OpenScopes(thread);
        _clock = new SharedClock(thread.Clock);
        Data = new DataView(thread);
        EndPoint = bound.Address.Equals(IPAddress.Any) ? new IPEndPoint(IPAddress.Loopback, bound.Port)
            : bound.Address.Equals(IPAddress.IPv6Any) ? new IPEndPoint(IPAddress.IPv6Loopback, bound.Port)
            : bound;
        ConnectionString = $"{EndPoint}{(usesTls ? ",ssl=true" : "")}"
            + (FitsConnectionString(password) ? $",password={password}" : "");
    }

    /// <summary>Where clients connect. It is fixed at the start, and does not follow CONFIG SET.</summary>
    public IPEndPoint EndPoint { get; }

    /// <summary>The port listened on.</summary>
    public int Port => EndPoint.Port;

    /// <summary>For StackExchange.Redis: <c>127.0.0.1:port</c>, with <c>ssl</c> and the password if need be.</summary>
    /// <remarks>
    /// That syntax has no escapes, so a password with a comma, or with white space at either end, is left out. Give it
    /// to the client yourself.
    /// </remarks>
    public string ConnectionString { get; }

    /// <summary>
    /// The certificate that it started with, for clients to trust, or null without TLS. It has no key.
    /// </summary>
    /// <remarks>For StackExchange.Redis, pass it to <c>ConfigurationOptions.TrustIssuer</c>.</remarks>
    public X509Certificate2? Certificate =>
        field ??= Thread.CertificateBytes is { } bytes ? X509CertificateLoader.LoadCertificate(bytes) : null;

    /// <summary>The time on the server's clock.</summary>
    public DateTimeOffset UtcNow => Thread.Clock.UtcNow;

    /// <summary>
    /// The server's clock, for the code under test to share. Then <see cref="AdvanceTime"/> moves both and fires the
    /// timers made here, as does advancing a fake <see cref="RespLruOptions.TimeProvider"/>.
    /// </summary>
    public TimeProvider Clock => _clock;

    /// <summary>Reads the data for assertions, and leaves no trace.</summary>
    public DataView Data { get; }

    internal ServerThread Thread { get; }

    /// <summary>The nodes of its cluster, itself among them, or null.</summary>
    internal RespLruServer[]? OnOneClock { get; set; }

    /// <summary>Starts a server, by default on a free loopback port. Clients can connect when the task ends.</summary>
    /// <exception cref="ArgumentException">An option or a directive is wrong.</exception>
    /// <exception cref="IOException">The port is in use, or a snapshot file cannot be read.</exception>
    /// <exception cref="OperationCanceledException"><see cref="RespLruOptions.CancellationToken"/> asked.</exception>
    public static async Task<RespLruServer> StartAsync(RespLruOptions? options = null)
    {
        StartOptions start = (options ?? new RespLruOptions()).ToStartOptions();
        CancellationToken cancellation = options?.CancellationToken ?? default;
        cancellation.ThrowIfCancellationRequested();
        Task<ServerThread> starting = ServerThread.StartAsync(start);
        ServerThread thread;
        try
        {
            thread = await starting.WaitAsync(cancellation).ConfigureAwait(false);
        }
        catch (OperationCanceledException)
        {
            _ = StopOnceStartedAsync(starting);
            throw;
        }
        catch (ConfigurationException error)
        {
            throw new ArgumentException(error.Message, error);
        }

        if (thread.EndPoints[0] is IPEndPoint)
        {
            return Of(thread, start.Settings);
        }

        await thread.StopAsync().ConfigureAwait(false);
        throw new ArgumentException("bind: an embedded server needs a TCP address, even beside a Unix socket.");
    }

    /// <summary>
    /// Moves the server's clock on. On return, the keys that came due have expired, their events are sent, and
    /// blocked clients have timed out. <see cref="Clock"/> moves too, but a provider given in the options does not.
    /// </summary>
    /// <exception cref="ArgumentOutOfRangeException">The time is negative, or would pass the year 9000.</exception>
    public void AdvanceTime(TimeSpan time)
    {
        foreach (RespLruServer server in OnOneClock ?? [this])
        {
            if (server == this || !server.Thread.Completion.IsCompleted)
            {
                server.Thread.Invoke(parts => Advance(parts, time));
            }
        }

        foreach (RespLruServer server in OnOneClock ?? [this])
        {
            server._clock.FireDueTimers();
        }
    }

    /// <summary>
    /// Runs a command without a client. No fault strikes it, no recording sees it, and it never blocks.
    /// </summary>
    /// <param name="command">
    /// The command and any arguments, quoted as for redis-cli: <c>SET greeting "hi there"</c>.
    /// </param>
    /// <param name="arguments">
    /// More arguments, each taken whole. A string becomes UTF-8, bytes stay as they are, and a bool becomes 1 or 0. A
    /// number, or any other <see cref="IFormattable"/>, becomes its text in the invariant culture. For a date that is
    /// <c>03/04/2026 05:06:07</c>, so format dates yourself.
    /// </param>
    /// <remarks>Calls share one session, so SELECT and MULTI carry over to the next.</remarks>
    /// <exception cref="ArgumentException">A quote is open, or an argument is of another type.</exception>
    /// <exception cref="ErrorReplyException">The server answered with an error.</exception>
    /// <exception cref="InvalidOperationException">The command needs a connection, as SUBSCRIBE does.</exception>
    public Reply Execute(string command, params object[] arguments)
    {
        Request request = Arguments.ToRequest(command, arguments);
        ReadOnlySpan<byte> bytes = Thread.Invoke(parts => parts.DirectClient.Execute(request));
        Reply reply = Reply.Parse(ref bytes);
        return reply.IsError ? throw new ErrorReplyException(reply.Text) : reply;
    }

    /// <summary>
    /// Seeds the server from a file, which is never written. A snapshot (RDB) replaces all keys and functions. Any
    /// other file holds commands, one on each line, quoted as for redis-cli; a line that starts with # is a comment.
    /// </summary>
    /// <exception cref="IOException">
    /// The file cannot be read or parsed, and nothing has changed; or a command failed, and those before it have run.
    /// </exception>
    public void Load(string path)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(path);
        Thread.Invoke(parts => SeedFile.Load(parts, path));
    }

    /// <summary>Makes the server's present state the one that <see cref="ResetToBaseline"/> goes back to.</summary>
    /// <exception cref="InvalidOperationException">It is a replica, or a node of a cluster.</exception>
    public void SaveBaseline() => Thread.Invoke(parts =>
    {
        if (OnOneClock is not null || parts.Settings.Replication.Primary is not null)
        {
            throw new InvalidOperationException(
                "A replica or a cluster's node cannot go back alone. Use RespLruCluster.Checkpoint and RestoreAsync.");
        }

        _baseline = new Baseline(parts);
    });

    /// <summary>
    /// Puts the server back for the next test: data with the time that it had left, functions, settings, users, and
    /// what <see cref="AdvanceTime"/> has added. Faults, outages, recordings and pauses end, blocked commands time out,
    /// and statistics are cleared. Connections and cached scripts stay.
    /// </summary>
    /// <exception cref="InvalidOperationException">
    /// <see cref="SaveBaseline"/> has not been called, or a setting cannot go back, such as a port that is now in use.
    /// </exception>
    public void ResetToBaseline()
    {
        // Two steps, so that the commands which the first lets go have run before the second takes their work back.
        Thread.Invoke(parts =>
        {
            _ = _baseline ?? throw new InvalidOperationException("Call SaveBaseline first, once the server is seeded.");
            _scopes.EndAll();
            Baseline.ReleaseClients(parts);
        });
        Thread.Invoke(_ => _baseline!.Restore());
    }

    /// <summary>Starts to record the commands that clients send.</summary>
    public CommandRecording Record() => new(_scopes, Thread.Completion);

    /// <summary>
    /// Removes all keys, scripts and functions, ends a pause, clears the statistics, and starts a seeded server's
    /// random choices over. Connections, settings, the clock, faults and checkpoints stay.
    /// </summary>
    /// <remarks>
    /// Between tests that share a client, use <see cref="ResetToBaseline"/>: the client may count on its scripts.
    /// </remarks>
    public void Reset() => Thread.Invoke(parts => parts.Reset());

    /// <summary>
    /// Captures every database. After the first, it costs only what was changed or read since the last.
    /// </summary>
    public Checkpoint Checkpoint() => Thread.Invoke(parts =>
    {
        parts.Dispatcher.RefreshTime();
        return new Checkpoint(parts.Checkpoints.Take());
    });

    /// <summary>
    /// Puts every database back as a checkpoint, from any server, has it. Connections stay open, and see it as a
    /// change. The clock does not go back, so a key whose time has since come expires at once, unless the checkpoint
    /// is one from <see cref="RespLru.Checkpoint.WithRelativeExpiry"/>.
    /// </summary>
    /// <exception cref="ArgumentException">The checkpoint uses a database that this server lacks.</exception>
    public void Restore(Checkpoint checkpoint)
    {
        ArgumentNullException.ThrowIfNull(checkpoint);
        Thread.Invoke(parts =>
        {
            checkpoint.RequireFit(parts.Keyspace.DatabaseCount, nameof(checkpoint));
            checkpoint.RestoreOn(parts);
        });
    }

    /// <summary>Answers matching commands with an error, without running them.</summary>
    /// <param name="match">Which commands.</param>
    /// <param name="error">The error, code first.</param>
    /// <param name="times">How many commands to fail. The default is all, until the fault is disposed.</param>
    public Fault Fail(CommandMatch match, string error = "ERR injected fault", int? times = null)
    {
        CheckFault(match, times);
        ArgumentException.ThrowIfNullOrWhiteSpace(error);
        return new Fault(_scopes, _ => new ErrorFault(match.Matches, times, error));
    }

    /// <summary>
    /// Runs matching commands at once, and holds back their replies. Other connections are not held up.
    /// </summary>
    /// <param name="match">Which commands.</param>
    /// <param name="delay">
    /// On the server's clock. <see cref="Timeout.InfiniteTimeSpan"/> holds them until disposal.
    /// </param>
    /// <param name="times">How many replies to delay. The default is all, until the fault is disposed.</param>
    public Fault Delay(CommandMatch match, TimeSpan delay, int? times = null)
    {
        CheckFault(match, times);
        return delay >= TimeSpan.Zero || delay == Timeout.InfiniteTimeSpan
            ? new Fault(_scopes, parts => new DelayFault(match.Matches, times, delay, parts.Timers))
            : throw new ArgumentOutOfRangeException(nameof(delay), delay, "A delay cannot be negative.");
    }

    /// <summary>Gives matching commands a canned reply, without running them.</summary>
    /// <param name="match">Which commands. Those that MULTI queues are passed over.</param>
    /// <param name="reply">
    /// Null, an integer or a bool, a list of replies, or a string in any form that <see cref="Execute"/> takes.
    /// <c>"OK"</c> and <c>"PONG"</c> are sent as status replies.
    /// </param>
    /// <param name="times">How many commands to answer. The default is all, until the fault is disposed.</param>
    /// <exception cref="ArgumentException">The reply is of another type.</exception>
    public Fault Answer(CommandMatch match, object? reply, int? times = null)
    {
        CheckFault(match, times);
        Action<ReplyWriter> write = Arguments.ToReply(reply);
        return new Fault(_scopes, _ => new AnswerFault(match.Matches, times, write));
    }

    /// <summary>
    /// Runs matching commands, and closes the connection before the reply, so that a retry does the work twice.
    /// </summary>
    /// <param name="match">Which commands. Those that MULTI queues are passed over: match EXEC.</param>
    /// <param name="times">How many replies to lose. The default is all, until the fault is disposed.</param>
    public Fault DropBeforeReply(CommandMatch match, int? times = null)
    {
        CheckFault(match, times);
        return new Fault(_scopes, parts => new DropFault(match.Matches, times, parts.Dispatcher));
    }

    /// <summary>Closes every connection. Clients may connect again at once.</summary>
    public void DropConnections() => Thread.Invoke(parts => parts.Clients.CloseAll());

    /// <summary>
    /// Closes every connection and resets each new one. Disposing the result comes back, with the port and the data.
    /// </summary>
    public IDisposable GoOffline() => _scopes.Begin(parts =>
    {
        parts.Outages.Begin();
        return parts.Outages.End;
    });

    /// <summary>Closes every connection, and frees the port, the thread and the memory.</summary>
    /// <exception cref="IOException">
    /// A <c>save</c> schedule is set, and the last snapshot could not be written.
    /// </exception>
    public ValueTask DisposeAsync() => new(Thread.StopAsync());

    /// <inheritdoc cref="DisposeAsync"/>
    public void Dispose() => Thread.StopAsync().GetAwaiter().GetResult();

    /// <summary>Wraps a server that has started, and listens on TCP.</summary>
    internal static RespLruServer Of(ServerThread thread, ServerSettings settings) => new(
        thread, (IPEndPoint)thread.EndPoints[0], Encoding.UTF8.GetString(settings.RequirePass),
        settings.Tls.IsSelfServed);

    private static void Advance(ServerParts parts, TimeSpan time)
    {
        if (!parts.Clock.TryAdvance(time))
        {
            throw new ArgumentOutOfRangeException(
                nameof(time), time, "The clock goes only forward, up to the year 9000.");
        }

        parts.Housekeeping.CatchUp();
    }

    private static void CheckFault(CommandMatch match, int? times)
    {
        ArgumentNullException.ThrowIfNull(match);
        ArgumentOutOfRangeException.ThrowIfLessThan(times ?? 1, 1, nameof(times));
    }

    // A connection string is split at commas, and its values are trimmed.
    private static bool FitsConnectionString(string password) =>
        password.Length > 0 && !password.Contains(',') && password.Trim().Length == password.Length;

    private static async Task StopOnceStartedAsync(Task<ServerThread> starting)
    {
        // Its caller has gone, so a failure has nobody to go to.
        await ((Task)starting).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        if (starting.IsCompletedSuccessfully)
        {
            await starting.Result.StopAsync(SignalShutdown.NoSave)
                .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }
}
