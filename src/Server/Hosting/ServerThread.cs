using System.Net;
using RespLru.Cluster;
using RespLru.Configuration;
using RespLru.Engine;
using RespLru.Security;

namespace RespLru.Hosting;

/// <summary>A running server as other threads see it: start it, hand it work, stop it.</summary>
internal sealed class ServerThread
{
    /// <summary>Scripts recurse on it. Only the part touched takes memory.</summary>
    private const int StackBytes = 16 << 20;

    private readonly TaskCompletionSource<ServerThread> _started =
        new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly TaskCompletionSource _completion = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly Thread _thread;
    private ServerParts? _parts;
    private volatile SignalShutdown _stopOptions;

    private ServerThread(StartOptions options) =>
        _thread = new Thread(() => Run(options), StackBytes) { IsBackground = true, Name = "resplru" };

    /// <summary>The addresses listened on at the start.</summary>
    public IReadOnlyList<EndPoint> EndPoints { get; private set; } = [];

    /// <summary>The TLS certificate at the start, in DER, or null.</summary>
    public byte[]? CertificateBytes { get; private set; }

    /// <summary>Ends when the server has stopped and freed everything. It fails if a last save did.</summary>
    public Task Completion => _completion.Task;

    public ServerClock Clock => Parts.Clock;

    /// <summary>Only its members that say so may be used from other threads.</summary>
    public ClusterMember Cluster => Parts.Cluster;

    private ServerParts Parts => _parts ?? throw new InvalidOperationException("The server has not started.");

    /// <summary>Ends when clients can connect.</summary>
    /// <exception cref="IOException">An address cannot be had, or the saved data cannot be read.</exception>
    /// <exception cref="ConfigurationException">A user, a renamed command or a certificate is wrong.</exception>
    public static Task<ServerThread> StartAsync(StartOptions options)
    {
        var server = new ServerThread(options);

        // Unsafe only in that the caller's async locals are not kept alive by the server.
        server._thread.UnsafeStart();
        return server._started.Task;
    }

    /// <summary>Stops the server, even in the middle of a script, and saves if a schedule is set. Idempotent.</summary>
    /// <param name="options">May ask for a snapshot without a schedule, or for none in spite of one.</param>
    public Task StopAsync(SignalShutdown options = SignalShutdown.Default)
    {
        RefuseOwnThread();
        _stopOptions |= options;
        Parts.Loop.Stop();
        return Completion;
    }

    /// <summary>
    /// Runs a function on the loop, and waits until it has run and the replies that it caused are sent.
    /// </summary>
    /// <exception cref="ObjectDisposedException">The server has stopped.</exception>
    /// <exception cref="IOException"><c>appendfsync always</c> could not be honoured.</exception>
    public T Invoke<T>(Func<ServerParts, T> function)
    {
        RefuseOwnThread();
        var result = new TaskCompletionSource<T>();
        bool posted = Parts.Loop.Post(() =>
        {
            try
            {
                long withholdings = Parts.AppendOnlyLog.Writer.Withholdings;
                T value = Parts.Loop.IsStopping ? throw Stopped() : function(Parts);
                Parts.Dispatcher.Settle();
                Parts.Loop.Drain();
                result.SetResult(Parts.AppendOnlyLog.Writer.Withholdings == withholdings
                    ? value
                    : throw new IOException("The append-only log cannot be written, so a change may not be saved."));
            }
            catch (Exception error)
            {
                result.SetException(error);
            }
        });
        return posted ? result.Task.GetAwaiter().GetResult() : throw Stopped();
    }

    /// <inheritdoc cref="Invoke{T}"/>
    public void Invoke(Action<ServerParts> action) => Invoke(parts =>
    {
        action(parts);
        return true;
    });

    /// <summary>As <see cref="Invoke(Action{ServerParts})"/>, but a stopped server has nothing to do.</summary>
    public void InvokeIfRunning(Action<ServerParts> action)
    {
        try
        {
            Invoke(action);
        }
        catch (ObjectDisposedException) when (Parts.Loop.IsStopping)
        {
        }
    }

    private static ObjectDisposedException Stopped() => new("RespLru.RespLruServer");

    private static void SaveBeforeExit(ServerParts parts)
    {
        try
        {
            parts.AppendOnlyLog.SaveBeforeExit(parts.Supervisor.HasCutWritesShort);
        }
        finally
        {
            parts.Snapshots.SaveBeforeExit(parts.Supervisor.HasCutWritesShort);
        }
    }

    // It would wait for itself.
    private void RefuseOwnThread()
    {
        if (Thread.CurrentThread == _thread)
        {
            throw new InvalidOperationException("The server cannot be called from one of its own callbacks.");
        }
    }

    private void Run(StartOptions options)
    {
        try
        {
            using (var parts = new ServerParts(options, CatchUpWithClock))
            {
                _parts = parts;
                Serve(parts, options);
            }

            _completion.SetResult();
        }
        catch (Exception error)
        {
            if (!_started.TrySetException(error))
            {
                _completion.SetException(error);
            }
        }
    }

    private void Serve(ServerParts parts, StartOptions options)
    {
        try
        {
            CommandRenames.Apply(parts.Settings, parts.Commands);
            parts.UserStorage.Start();
            parts.Tls.Start();
            parts.Acceptor.Bind(options.PickFreePort);
            parts.AppendOnlyLog.Start(() => parts.Snapshots.Start(options.LoadSnapshot));
            options.Prepare?.Invoke(parts);
            parts.Acceptor.Listen();
            EndPoints = [.. parts.Acceptor.EndPoints];
            CertificateBytes = parts.Tls.Credentials?.PublicCertificate;
            if (parts.Settings.Cluster.IsEnabled)
            {
                parts.Router.Start(
                    parts.Admission,
                    EndPoints[0] as IPEndPoint ?? throw new ConfigurationException("cluster-enabled: it needs a port"),
                    keepsFile: options.LoadSnapshot);
            }

            _started.SetResult(this);
            parts.Loop.Run();
            if (_stopOptions.HasFlag(SignalShutdown.NoSave)
                || (_stopOptions.HasFlag(SignalShutdown.Save) && !parts.Supervisor.HasCutWritesShort))
            {
                parts.Snapshots.TryShutDown(_stopOptions.HasFlag(SignalShutdown.Save), force: true);
            }

            SaveBeforeExit(parts);
        }
        finally
        {
            parts.Loop.Stop();
        }
    }

    // A fake clock rings inside its Advance, so waiting here makes Advance return only when all that is due is done.
    private void CatchUpWithClock()
    {
        if (Thread.CurrentThread == _thread)
        {
            Parts.Loop.Post(Parts.Housekeeping.CatchUp);
        }
        else
        {
            InvokeIfRunning(parts => parts.Housekeeping.CatchUp());
        }
    }
}
