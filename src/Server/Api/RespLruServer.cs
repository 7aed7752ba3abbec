using System.Globalization;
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
    private RespLruServer(ServerThread thread, IPEndPoint bound, string password, bool usesTls)
    {
        Thread = thread;
        EndPoint = bound.Address.Equals(IPAddress.Any) ? new IPEndPoint(IPAddress.Loopback, bound.Port)
            : bound.Address.Equals(IPAddress.IPv6Any) ? new IPEndPoint(IPAddress.IPv6Loopback, bound.Port)
            : bound;
        ConnectionString = $"{EndPoint}{(usesTls ? ",ssl=true" : "")}"
            + (password.Length == 0 || password.Contains(',') ? "" : $",password={password}");
        if (thread.CertificateBytes is { } certificate)
        {
            Certificate = X509CertificateLoader.LoadCertificate(certificate);
        }
    }

    /// <summary>Where clients connect. It is fixed at the start, and does not follow CONFIG SET.</summary>
    public IPEndPoint EndPoint { get; }

    /// <summary>The port listened on.</summary>
    public int Port => EndPoint.Port;

    /// <summary>For StackExchange.Redis: <c>127.0.0.1:port</c>, with <c>ssl</c> and the password if need be.</summary>
    /// <remarks>
    /// That syntax has no escapes, so a password with a comma is left out. Give it to the client yourself.
    /// </remarks>
    public string ConnectionString { get; }

    /// <summary>
    /// The certificate that it started with, for clients to trust, or null without TLS. It has no key.
    /// </summary>
    /// <remarks>For StackExchange.Redis, pass it to <c>ConfigurationOptions.TrustIssuer</c>.</remarks>
    public X509Certificate2? Certificate { get; }

    /// <summary>The time on the server's clock.</summary>
    public DateTimeOffset UtcNow => Thread.Clock.UtcNow;

    internal ServerThread Thread { get; }

    /// <summary>The nodes of its cluster, itself among them, or null.</summary>
    internal RespLruServer[]? OnOneClock { get; set; }

    /// <summary>Starts a server, by default on a free loopback port. Clients can connect when the task ends.</summary>
    /// <exception cref="ArgumentException">An option or a directive is wrong.</exception>
    /// <exception cref="IOException">The port is in use, or a snapshot file cannot be read.</exception>
    public static async Task<RespLruServer> StartAsync(RespLruOptions? options = null)
    {
        StartOptions start = (options ?? new RespLruOptions()).ToStartOptions();
        ServerThread thread;
        try
        {
            thread = await ServerThread.StartAsync(start).ConfigureAwait(false);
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
    /// blocked clients have timed out.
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
    }

    /// <summary>
    /// Runs a command without a client. No fault strikes it, no recording sees it, and it never blocks.
    /// </summary>
    /// <param name="command">
    /// The command and any arguments, quoted as for redis-cli: <c>SET greeting "hi there"</c>.
    /// </param>
    /// <param name="arguments">More arguments, each taken whole: strings, bytes or numbers.</param>
    /// <remarks>Calls share one session, so SELECT and MULTI carry over to the next.</remarks>
    /// <exception cref="ArgumentException">A quote is open, or an argument is of another type.</exception>
    /// <exception cref="ErrorReplyException">The server answered with an error.</exception>
    /// <exception cref="InvalidOperationException">The command needs a connection, as SUBSCRIBE does.</exception>
    public Reply Execute(string command, params object[] arguments)
    {
        Request request = ToRequest(command, arguments);
        ReadOnlySpan<byte> bytes = Thread.Invoke(parts => parts.DirectClient.Execute(request));
        Reply reply = Reply.Parse(ref bytes);
        return reply.IsError ? throw new ErrorReplyException(reply.Text) : reply;
    }

    /// <summary>Starts to record the commands that clients send.</summary>
    public CommandRecording Record() => new(Thread);

    /// <summary>
    /// Removes all keys, scripts and functions, ends a pause, clears the statistics, and starts a seeded server's
    /// random choices over. Connections, settings, the clock, faults and checkpoints stay.
    /// </summary>
    public void Reset() => Thread.Invoke(parts => parts.Reset());

    /// <summary>
    /// Captures every database. After the first, it costs only what was changed or read since the last.
    /// </summary>
    public Checkpoint Checkpoint() => new(Thread.Invoke(parts => parts.Checkpoints.Take()));

    /// <summary>
    /// Puts every database back as a checkpoint, from any server, has it. Connections stay open, and see it as a
    /// change. The clock does not go back, so a key whose time has since come expires at once.
    /// </summary>
    /// <exception cref="ArgumentException">The checkpoint uses a database that this server lacks.</exception>
    public void Restore(Checkpoint checkpoint)
    {
        ArgumentNullException.ThrowIfNull(checkpoint);
        Thread.Invoke(parts =>
        {
            checkpoint.RequireFit(parts.Keyspace.DatabaseCount, nameof(checkpoint));
            parts.Checkpoints.Restore(checkpoint.Image);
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
        return new Fault(Thread, _ => new ErrorFault(match.Matches, times, error));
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
            ? new Fault(Thread, parts => new DelayFault(match.Matches, times, delay, parts.Timers))
            : throw new ArgumentOutOfRangeException(nameof(delay), delay, "A delay cannot be negative.");
    }

    /// <summary>Closes every connection. Clients may connect again at once.</summary>
    public void DropConnections() => Thread.Invoke(parts => parts.Clients.CloseAll());

    /// <summary>
    /// Closes every connection and resets each new one. Disposing the result comes back, with the port and the data.
    /// </summary>
    public IDisposable GoOffline()
    {
        Thread.Invoke(parts => parts.Outages.Begin());
        return new Undo(() => Thread.InvokeIfRunning(parts => parts.Outages.End()));
    }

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

    private static Request ToRequest(string command, object[] arguments)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(command);
        ArgumentNullException.ThrowIfNull(arguments);
        var words = new List<byte[]>();
        if (!ArgumentSplitter.TrySplit(Encoding.UTF8.GetBytes(command), words) || words.Count == 0)
        {
            throw new ArgumentException("The command has unbalanced quotes.", nameof(command));
        }

        words.AddRange(arguments.Select(argument => argument switch
        {
            byte[] bytes => bytes,
            ReadOnlyMemory<byte> bytes => bytes.ToArray(),
            string text => Encoding.UTF8.GetBytes(text),
            IFormattable number => Encoding.UTF8.GetBytes(number.ToString(null, CultureInfo.InvariantCulture)),
            _ => throw new ArgumentException(
                "Each argument must be a string, a byte array, a ReadOnlyMemory<byte> or a number.", nameof(arguments)),
        }));
        return Request.From(words);
    }
}
