using RespLru.Tests.Support;
using RespLru.Tests.Support.Differential;
using static RespLru.Tests.Differential.DifferentialTests;

namespace RespLru.Tests.Differential;

/// <summary>Every generated command must set off the same notifications and invalidations as in Redis.</summary>
public sealed class KeyEventDifferentialTests
{
    public static TheoryData<string> Families => [.. Generators.Select(family => family.Name)];

    [Theory]
    [MemberData(nameof(Families))]
    public async Task Key_events_match_a_real_redis(string family)
    {
        SkipUnlessChosen(family);
        using ServerProcess redis = ServerProcess.StartRedis();
        await using RespLruServer ours = await StartLikeAsync(redis);
        using var redisListener = new RespClient(redis.EndPoint);
        using var ourListener = new RespClient(ours.EndPoint);
        var version = Version.Parse(redisListener.Info("redis_version"));
        Listen(redisListener, version);
        Listen(ourListener, version);

        // One example of each kind of difference says more than the first difference alone.
        SortedDictionary<string, string> differences = [];
        bool wasDiverged = false;
        using DifferentialRun run = new(redis.EndPoint, ours.EndPoint, protocol: 2, Number("SEED", 1))
        {
            AfterCommand = (command, dataDiverged) =>
            {
                Heard expected = Drain(redisListener, command, version);
                Heard actual = Drain(ourListener, command, version);

                // Keys that have diverged are deleted from both servers, which is heard with the next command.
                if (!dataDiverged && !wasDiverged && Compare(command, version, expected, actual) is string difference)
                {
                    differences.TryAdd(command.Name, $"{command}\n{difference}");
                }

                wasDiverged = dataDiverged;
                return null;
            },
        };

        run.Run([Generators.Single(other => other.Name == family)], Number("COMMANDS", 300));

        Assert.True(differences.Count == 0, string.Join('\n', differences.Values));
    }

    private static void Listen(RespClient listener, Version version)
    {
        string classes = version >= new Version(8, 8) ? "EAnocT" : "EAn";
        listener.UseResp3().Run(
            $"CONFIG SET notify-keyspace-events {classes}", "CLIENT TRACKING ON BCAST", "PSUBSCRIBE __*keyevent*");
    }

    private static string? Compare(GeneratedCommand command, Version version, Heard redis, Heard ours)
    {
        // Each server removes a key that is past its deadline when it sees fit.
        HashSet<string> excused = [.. redis.Expired, .. ours.Expired];
        if (KnownDifferences.MayInvalidateOtherKeys(command, version)
            && (redis.Invalidated.Count == 0 || ours.Invalidated.Count == 0))
        {
            excused.UnionWith([.. redis.Invalidated, .. ours.Invalidated]);
        }

        (string expected, string actual) = (Describe(redis), Describe(ours));
        return expected == actual ? null : $"  Redis: {expected}\n  ours:  {actual}";

        string Describe(Heard heard) =>
            $"[{string.Join(", ", heard.Events)}], "
            + $"invalidating [{string.Join(", ", heard.Invalidated.Except(excused))}]";
    }

    private static Heard Drain(RespClient listener, GeneratedCommand command, Version version)
    {
        Heard heard = new([], [], []);
        for (RespReply message = listener.Call("PING"); message.Kind == '>'; message = listener.Read())
        {
            if (message[0].Text == "invalidate")
            {
                heard.Invalidated.UnionWith(message[1].IsNull ? ["everything"] : message[1].Texts);
            }
            else if (message[2].Text.EndsWith(":expired", StringComparison.Ordinal))
            {
                heard.Expired.Add(message[3].Text);
            }
            else if (!KnownDifferences.MayBeUnmatched(message[2].Text.Split(':')[1], command, version))
            {
                heard.Events.Add($"{message[2].Text} {message[3].Text}");
            }
        }

        return heard;
    }

    private sealed record Heard(List<string> Events, List<string> Expired, SortedSet<string> Invalidated);
}
