using RespLru.Advice;
using RespLru.Configuration;
using RespLru.Engine;
using RespLru.Engine.Statistics;
using RespLru.Eviction;
using RespLru.Storage;

namespace RespLru.Diagnostics;

/// <summary>Samples the keyspace's traffic while <c>maxmemory-advice</c> is on and there is a limit.</summary>
internal sealed class LiveAdvice
{
    private readonly ServerSettings _settings;
    private readonly Keyspace _keyspace;

    public LiveAdvice(ServerSettings settings, Keyspace keyspace, ServerEvents events)
    {
        (_settings, _keyspace) = (settings, keyspace);
        events.SettingsChanged += ApplySettings;
        events.StatsReset += () => Sampler?.ResetCounts();
    }

    private TrafficSampler? Sampler => _keyspace.SamplerFeed?.Sampler;

    /// <summary>The advice so far, or null when nothing is sampled.</summary>
    public SizingAdvice? Read() => Sampler?.Advise();

    /// <summary>Adds nothing while it is off, and no estimate until there is enough to go on.</summary>
    public void WriteInfo(InfoText info)
    {
        if (Read() is not { } advice)
        {
            return;
        }

        info.Add("advice_reads", advice.Reads);
        info.Add("advice_reliable", advice.IsReliable);
        if (advice.IsReliable)
        {
            foreach (double scale in advice.Scales)
            {
                double percent = advice.HitPercent(advice.Setup.Policy, scale);
                info.Add($"advice_hit_percent_at_{(int)(100 * scale)}", percent, "F1");
            }

            info.Add("advice_best_policy", advice.BestPolicy.Name());
            info.Add("advice_best_policy_hit_percent", advice.HitPercent(advice.BestPolicy, 1), "F1");
        }
    }

    /// <summary>The estimates are checked against the real cache, so they start afresh when that changes.</summary>
    private void ApplySettings()
    {
        var setup = new CacheSetup(_settings.MaxMemoryPolicy, _settings.MaxMemory, _settings.MaxKeys);
        if (!_settings.MaxMemoryAdvice || setup is { MaxMemory: 0, MaxKeys: 0 })
        {
            _keyspace.SamplerFeed = null;
        }
        else if (setup != Sampler?.Setup)
        {
            _keyspace.SamplerFeed = new SamplerFeed(_keyspace, new TrafficSampler(setup));
        }
    }
}
