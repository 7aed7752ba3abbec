using System.Text;
using RespLru.Engine;
using RespLru.Hosting;
using RespLru.Protocol;

namespace RespLru.Tests.Engine;

/// <summary>Keeps a server's effects, to read them or to replay them on another server.</summary>
internal sealed class EffectRecorder
{
    private readonly RespLruServer _server;
    private readonly EffectFeed _feed;

    public EffectRecorder(RespLruServer server, EffectTargets target = EffectTargets.Log)
    {
        _server = server;
        _feed = server.Thread.Invoke(parts =>
        {
            var feed = new EffectFeed(target, parts.Buffers, static () => { });
            parts.Effects.Attach(feed);
            return feed;
        });
    }

    /// <summary>The effects since the last call, each as its words with spaces between them.</summary>
    public string[] TakeLines() => [.. Take().Select(Spell)];

    /// <summary>Replays the effects since the last call, and fails if one is answered with an error.</summary>
    public void ReplayOn(RespLruServer follower, Client replayer)
    {
        List<Request> effects = Take();
        follower.Thread.Invoke(parts => effects.ForEach(effect => Replay(parts, replayer, effect)));
    }

    private static void Replay(ServerParts parts, Client replayer, Request effect)
    {
        long errors = parts.Stats.Errors.Total;
        parts.Dispatcher.Dispatch(replayer, effect, parts.Commands.Find(effect));
        Assert.True(
            errors == parts.Stats.Errors.Total,
            $"{Spell(effect)} gave {Encoding.Latin1.GetString(replayer.Reply.Output.Pending)}");
        replayer.Reply.Output.Clear();
    }

    private static string Spell(Request effect) => string.Join(
        ' ', Enumerable.Range(0, effect.Count).Select(i => Encoding.Latin1.GetString(effect[i])));

    private List<Request> Take() => _server.Thread.Invoke(_ =>
    {
        byte[] bytes = _feed.Output.Pending.ToArray();
        _feed.Output.Clear();
        List<Request> effects = [];
        for (int position = 0; position < bytes.Length;)
        {
            effects.Add(new Request());
            position = WholeFrameParser.Parse(bytes, position, bytes.Length, effects[^1]);
            Assert.True(position > 0, "The stream ends in the middle of a command.");
        }

        return effects;
    });
}
