using System.Globalization;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection.Extensions;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using RespLru;
using RespLru.Configuration;

namespace Microsoft.Extensions.DependencyInjection;

/// <summary>Runs a <see cref="RespLruServer"/> inside a Generic Host.</summary>
public static class RespLruServiceCollectionExtensions
{
    private const string SectionName = "RespLru";

    /// <summary>
    /// Adds a <see cref="RespLruServer"/> singleton. It starts with the host, or earlier if it is asked for, and stops
    /// after the host's other services. Its options come from the configuration section <c>RespLru</c>, and it uses the
    /// host's logging and any registered <see cref="TimeProvider"/>.
    /// </summary>
    /// <param name="services">The host's services.</param>
    /// <param name="configure">Changes the options, after the configuration has been read.</param>
    public static IServiceCollection AddRespLru(
        this IServiceCollection services, Action<RespLruOptions>? configure = null)
    {
        ArgumentNullException.ThrowIfNull(services);
        if (configure is not null)
        {
            services.AddSingleton(new Setup(configure));
        }

        services.TryAddSingleton(provider => RespLruServer.StartAsync(ReadOptions(provider)).GetAwaiter().GetResult());
        return services.AddHostedService(provider => new Lifetime(provider.GetRequiredService<RespLruServer>()));
    }

    private static RespLruOptions ReadOptions(IServiceProvider services)
    {
        var options = new RespLruOptions
        {
            Logger = services.GetService<ILogger<RespLruServer>>(),
            TimeProvider = services.GetService<TimeProvider>(),
        };
        IConfigurationSection? section = services.GetService<IConfiguration>()?.GetSection(SectionName);
        if (section?.Value is { Length: > 0 })
        {
            throw new InvalidOperationException($"The setting {SectionName} is wrong: it is a section, not a value.");
        }

        foreach (IConfigurationSection setting in section?.GetChildren() ?? [])
        {
            try
            {
                Bind(options, setting);
            }
            catch (Exception error) when (error is ConfigurationException or FormatException or OverflowException)
            {
                throw new InvalidOperationException($"The setting {setting.Path} is wrong: {error.Message}", error);
            }
        }

        foreach (Setup setup in services.GetServices<Setup>())
        {
            setup.Configure(options);
        }

        return options;
    }

    // By hand, not by the binder, so that sizes take Redis's units and a misspelt name is an error.
    private static void Bind(RespLruOptions options, IConfigurationSection setting)
    {
        switch (setting.Key.ToUpperInvariant())
        {
            case "PORT":
                options.Port = AsDirective(setting).Port;
                break;
            case "MAXMEMORY":
                options.MaxMemory = AsDirective(setting).MaxMemory;
                break;
            case "MAXKEYS":
                options.MaxKeys = AsDirective(setting).MaxKeys;
                break;
            case "PASSWORD":
                options.Password = TextOf(setting);
                break;
            case "USETLS":
                options.UseTls = bool.Parse(TextOf(setting));
                break;
            case "SEED":
                options.Seed = int.Parse(TextOf(setting), CultureInfo.InvariantCulture);
                break;
            case "REDISVERSION":
                options.RedisVersion = TextOf(setting);
                break;
            case "DIRECTIVES" when setting.Value is { Length: > 0 }:
                throw new FormatException($"give each directive its own name, as in {setting.Path}:maxmemory-policy.");
            case "DIRECTIVES":
                foreach (IConfigurationSection directive in setting.GetChildren())
                {
                    options.Directives[directive.Key] = TextOf(directive);
                }

                break;
            default:
                throw new FormatException(
                    "the names are Port, MaxMemory, MaxKeys, Password, UseTls, Seed, RedisVersion and Directives.");
        }
    }

    private static string TextOf(IConfigurationSection setting) => setting.GetChildren().Any()
        ? throw new FormatException($"{setting.Key} takes one string, not a list or a section.")
        : setting.Value ?? "";

    private static ServerSettings AsDirective(IConfigurationSection setting)
    {
        var settings = new ServerSettings();
        SettingsLoader.Apply(settings, setting.Key, TextOf(setting));
        return settings;
    }

    private sealed record Setup(Action<RespLruOptions> Configure);

    // Making it starts the server. It stops in the last phase, when the services that use it have stopped.
    private sealed class Lifetime(RespLruServer server) : IHostedLifecycleService
    {
        public Task StartingAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StartedAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StoppingAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StoppedAsync(CancellationToken cancellationToken) => server.DisposeAsync().AsTask();
    }
}
