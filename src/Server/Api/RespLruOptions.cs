using System.Globalization;
using System.Text;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;
using RespLru.Configuration;
using RespLru.Hosting;

namespace RespLru;

/// <summary>How to start a <see cref="RespLruServer"/>. The defaults suit a test.</summary>
public sealed class RespLruOptions
{
    /// <summary>The loopback port to listen on. The default, 0, takes a free one.</summary>
    public int Port { get; set; }

    /// <summary>The most bytes that keys may take. The default, 0, is no limit.</summary>
    public long MaxMemory { get; set; }

    /// <summary>The most keys to hold. The default, 0, is no limit.</summary>
    public long MaxKeys { get; set; }

    /// <summary>A password that clients must give. It becomes part of the connection string, if it can.</summary>
    public string? Password { get; set; }

    /// <summary>
    /// Makes the port speak TLS. Unless <c>tls-cert-file</c> names a certificate, the server makes one, which clients
    /// find in <see cref="RespLruServer.Certificate"/>.
    /// </summary>
    public bool UseTls { get; set; }

    /// <summary>
    /// The clock behind expiry, TIME, blocking time-outs and stream IDs. The default is the real one.
    /// </summary>
    public TimeProvider? TimeProvider { get; set; }

    /// <summary>Makes random commands, random eviction and the order of keys repeatable. For tests only.</summary>
    public int? Seed { get; set; }

    /// <summary>
    /// The version of Redis that you run in production, such as <c>"7.2"</c>. The server then reports it, and refuses
    /// the commands and options that came later. The default is the newest.
    /// </summary>
    public string? RedisVersion { get; set; }

    /// <summary>Where the server logs. The default is nowhere.</summary>
    public ILogger? Logger { get; set; }

    /// <summary>The data to start with. The new server is independent of the one that it came from.</summary>
    public Checkpoint? Checkpoint { get; set; }

    // Not an overload of StartAsync, for which analyzers would raise a warning at every call that passes no token.
    /// <summary>Cancels <see cref="RespLruServer.StartAsync"/>. A server that has started ignores it.</summary>
    public CancellationToken CancellationToken { get; set; }

    /// <summary>
    /// Any redis.conf directive by name, such as <c>["maxmemory-policy"] = "allkeys-lfu"</c>. These apply last.
    /// </summary>
    public IDictionary<string, string> Directives { get; } =
        new Dictionary<string, string>(StringComparer.OrdinalIgnoreCase);

    internal StartOptions ToStartOptions()
    {
        var settings = new ServerSettings { Port = 0 };
        if (UseTls)
        {
            settings.Tls = new TlsSettings { IsSelfServed = true, ClientCertificates = ClientCertificates.No };
        }

        try
        {
            ApplyIfSet(settings, UseTls ? "tls-port" : "port", Port);
            ApplyIfSet(settings, "maxmemory", MaxMemory);
            ApplyIfSet(settings, "maxkeys", MaxKeys);
            settings.RequirePass = Encoding.UTF8.GetBytes(Password ?? "");
            ApplyIfSet(settings, "redis-version", RedisVersion);
            foreach ((string directive, string value) in Directives)
            {
                SettingsLoader.Apply(settings, directive, value);
            }
        }
        catch (ConfigurationException error)
        {
            throw new ArgumentException(error.Message, error);
        }

        Checkpoint? checkpoint = Checkpoint;
        checkpoint?.RequireFit(settings.Databases, nameof(Checkpoint));
        return new StartOptions(settings)
        {
            Prepare = checkpoint is null ? null : checkpoint.RestoreOn,
            TimeProvider = TimeProvider ?? TimeProvider.System,
            Logger = Logger ?? NullLogger.Instance,
            Seed = Seed,
            PickFreePort = true,
            LoadSnapshot = Directives.ContainsKey("dir") || Directives.ContainsKey("dbfilename")
                || settings.SaveSchedule.Count > 0 || settings.AppendOnly,
        };
    }

    // Most servers set none, and then the table of directives is never built, which shortens a first start.
    private static void ApplyIfSet(ServerSettings settings, string directive, string? value)
    {
        if (value is not null)
        {
            SettingsLoader.Apply(settings, directive, value);
        }
    }

    private static void ApplyIfSet(ServerSettings settings, string directive, long value) =>
        ApplyIfSet(settings, directive, value == 0 ? null : value.ToString(CultureInfo.InvariantCulture));
}
