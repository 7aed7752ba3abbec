using System.Globalization;
using RespLru.Tests.Support;
using RespLru.Tests.Support.Differential;

namespace RespLru.Tests.Differential;

public sealed class DifferentialTests
{
    private const string AllFamilies = "Mixed";

    internal static readonly CommandGenerator[] AllGenerators =
    [
        .. typeof(DifferentialTests).Assembly.GetTypes()
            .Where(type => type.IsSubclassOf(typeof(CommandGenerator)) && !type.IsAbstract)
            .Select(type => (CommandGenerator)Activator.CreateInstance(type)!)
            .OrderBy(generator => generator.Name, StringComparer.Ordinal),
    ];

    /// <summary>Those whose commands a real Redis has.</summary>
    internal static readonly CommandGenerator[] Generators = [.. AllGenerators.Where(family => !family.NeedsModule)];

    public static MatrixTheoryData<string, int> Cases => new(
        Setting("FAMILY")?.Split(',') ?? [.. Generators.Select(generator => generator.Name), AllFamilies], [2, 3]);

    /// <summary>Each family with each Redis version, above the oldest, that some of its templates need.</summary>
    public static TheoryData<string, string> LaterVersions =>
    [
        .. from generator in Generators
           from since in generator.Templates.Select(template => template.Since).Distinct()
           where since != CommandTemplate.OldestRedis
           select (generator.Name, since),
    ];

    [Theory]
    [MemberData(nameof(Cases))]
    public Task Replies_and_data_match_a_real_redis(string family, int protocol) => CompareAsync(
        family, protocol, Number("SEED", protocol), Number("COMMANDS", family == AllFamilies ? 5000 : 2000));

    /// <summary>The test above leaves out what the installed Redis is too old for. This one says so.</summary>
    [Theory]
    [MemberData(nameof(LaterVersions))]
    public Task Templates_for_a_later_redis_match_it(string family, string since)
    {
        SkipUnlessChosen(family);
        return CompareAsync(family, protocol: 3, Number("SEED", 0) + 1, commands: 500, since);
    }

    /// <summary>Against Redis 7, ours stands in for that very version, which tests <c>redis-version</c> too.</summary>
    internal static Task<RespLruServer> StartLikeAsync(ServerProcess redis)
    {
        using var client = new RespClient(redis.EndPoint);
        string version = client.Info("redis_version");
        string? pinned = version is ['7', '.', ..] ? version : null;
        return RespLruServer.StartAsync(new RespLruOptions { RedisVersion = pinned });
    }

    internal static void SkipUnlessChosen(string family) => Assert.SkipUnless(
        Setting("FAMILY")?.Split(',').Contains(family, StringComparer.OrdinalIgnoreCase) ?? true,
        "RESPLRU_DIFFERENTIAL_FAMILY leaves this family out.");

    internal static string? Setting(string name) => Environment.GetEnvironmentVariable($"RESPLRU_DIFFERENTIAL_{name}");

    internal static int Number(string name, int usual) =>
        Setting(name) is string text ? int.Parse(text, CultureInfo.InvariantCulture) : usual;

    private static async Task CompareAsync(
        string family, int protocol, int seed, int commands, string since = CommandTemplate.OldestRedis)
    {
        CommandGenerator[] generators = family == AllFamilies
            ? Generators
            : [Generators.Single(generator => generator.Name.Equals(family, StringComparison.OrdinalIgnoreCase))];
        using ServerProcess redis = ServerProcess.StartRedis();
        await using RespLruServer ours = await StartLikeAsync(redis);
        using DifferentialRun run = new(redis.EndPoint, ours.EndPoint, protocol, seed);
        string[] tooNew =
        [
            .. from template in generators.SelectMany(generator => generator.Templates)
               where template.Since == since && !template.RunsOn(run.RedisVersion)
               select template.Pattern,
        ];
        Assert.SkipWhen(tooNew.Length > 0, $"Redis {run.RedisVersion} is too old for: {string.Join(" · ", tooNew)}");

        run.Run(generators, commands);

        ServerTest.AuditKeyspace(ours);
    }
}
