using System.Text.RegularExpressions;
using RespLru.Engine;
using RespLru.Tests.Differential;
using RespLru.Tests.Persistence;
using RespLru.Tests.Support;
using RespLru.Tests.Support.Differential;

namespace RespLru.Tests.Engine;

/// <summary>The property of the stream of effects: replayed later on another server, it gives the same data.</summary>
public sealed partial class EffectReplayTests : ServerTest
{
    private const int Rounds = 12;
    private const int TemplatesPerRound = 60;

    /// <summary>Generated times to live run from about one day to about a thousand.</summary>
    private const int MaxDaysPerStep = 200;

    public static MatrixTheoryData<string, int> Cases =>
        new([.. DifferentialTests.AllGenerators.Select(generator => generator.Name), "Mixed"], [0, 3]);

    [Theory]
    [MemberData(nameof(Cases))]
    public async Task Replayed_effects_rebuild_the_data(string family, int maxKeys)
    {
        (RespLruServer follower, RespClient followerClient) = (Server, Client);
        Client replayer = follower.Thread.Invoke(parts =>
        {
            // As a replica does, it leaves expiry to the server that it follows.
            parts.Keyspace.Expirer.IsActive = false;
            return parts.ClientFactory.Create(ClientRole.LogReplay);
        });
        await StartServerAsync($"maxkeys {maxKeys}");
        var effects = new EffectRecorder(Server);
        RespClient reader = Connect();
        int seed = DifferentialTests.Number("SEED", maxKeys);
        var random = new Random(seed);
        var source = new CommandSource(
            [.. DifferentialTests.AllGenerators.Where(generator => family == "Mixed" || generator.Name == family)],
            new Version(int.MaxValue, 0), seed);

        for (int round = 0; round < DifferentialTests.Number("ROUNDS", Rounds); round++)
        {
            for (int i = 0; i < TemplatesPerRound; i++)
            {
                source.Next().ForEach(command => Client.CallWith([.. command.Words]));
                Disturb(random);
            }

            Server.Thread.Invoke(parts => parts.Keyspace.Expirer.IsActive = true);
            Server.AdvanceTime(TimeSpan.Zero);
            Clock.Advance(TimeSpan.FromHours(1));
            string[] expected = Data(reader);
            effects.ReplayOn(follower, replayer);
            Assert.Equal(expected, Data(followerClient));
        }
    }

    // When a consumer was last seen is not data: the replay sees it later.
    private static string[] Data(RespClient client) =>
        [.. KeyspaceText.Read(client).Select(line => SeenTime().Replace(line, ""))];

    [GeneratedRegex(@" seen-time=\d+")]
    private static partial Regex SeenTime();

    private void Disturb(Random random)
    {
        switch (random.Next(60))
        {
            case 0:
                Clock.Advance(TimeSpan.FromDays(random.Next(MaxDaysPerStep)));
                break;
            case 1:
                Client.Call($"CHECKPOINT {(random.Next(2) == 0 ? "SAVE" : "RESTORE")} mark");
                break;
            case 2:
                // For a while, keys that come due wait for a command to find them.
                Server.Thread.Invoke(parts => parts.Keyspace.Expirer.IsActive = false);
                Clock.Advance(TimeSpan.FromDays(random.Next(MaxDaysPerStep)));
                break;
            case < 10:
                Server.Thread.Invoke(parts => parts.Keyspace.Expirer.IsActive = true);
                break;
            default:
                Clock.Advance(TimeSpan.FromMilliseconds(random.Next(3)));
                break;
        }
    }
}
