using RespLru.Advice;
using RespLru.Diagnostics;
using RespLru.Engine;
using RespLru.Eviction;
using RespLru.Protocol;
using static RespLru.Engine.CommandTraits;
using static RespLru.Engine.KeySpec;

namespace RespLru.Commands.Operations;

internal sealed class AdviceCommand(LiveAdvice live)
{
    public CommandFamily Family => new("server", AclCategories.None,
    [
        new("memory|advice", Command.NotInRedis, 2, None, NoKeys, "",
            "Estimates the hit ratio at other limits and under other policies.", Advise),
    ]);

    private static void WriteNumbers(ReplyWriter reply, double[] numbers)
    {
        reply.Array(numbers.Length);
        Array.ForEach(numbers, reply.Double);
    }

    private void Advise(CommandContext context)
    {
        SizingAdvice advice = live.Read() ?? throw new CommandException(context.Settings.MaxMemoryAdvice
            ? "ERR there is no limit to advise on; set maxmemory or maxkeys"
            : "ERR advice is off; turn it on with CONFIG SET maxmemory-advice yes");
        ReplyWriter reply = context.Reply;
        reply.Map(11);
        reply.Field("advice", advice.Sentence());
        reply.Field("reliable", advice.IsReliable ? 1 : 0);
        reply.Field("reads", advice.Reads);
        reply.Field("sampled-reads", advice.SampledReads);
        reply.Field("sampled-keys", advice.SampledKeys);
        reply.Field("observed-hit-percent", advice.ObservedHitPercent);
        reply.Field("maxmemory-policy", advice.Setup.Policy.Name());
        reply.Field("maxmemory", advice.Setup.MaxMemory);
        reply.Field("maxkeys", advice.Setup.MaxKeys);
        reply.Bulk("scales");
        WriteNumbers(reply, advice.Scales);
        reply.Bulk("hit-percent");
        reply.Map(advice.Policies.Length);
        foreach ((MaxMemoryPolicy policy, double[] percents) in advice.Policies.Zip(advice.HitPercents))
        {
            reply.Bulk(policy.Name());
            WriteNumbers(reply, percents);
        }
    }
}
