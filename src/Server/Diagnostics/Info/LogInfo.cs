using RespLru.Engine.Statistics;
using RespLru.Persistence;
using RespLru.Persistence.Log;

namespace RespLru.Diagnostics.Info;

/// <summary>The append-only log's fields in INFO.</summary>
internal sealed class LogInfo(AppendOnlyLog log)
{
    public void WriteMemory(InfoText info) => info.Add("mem_aof_buffer", log.Writer.BufferedBytes);

    public void WritePersistence(InfoText info)
    {
        RewriteSchedule rewrites = log.Rewrites;
        info.Add("aof_enabled", log.IsOn);
        info.Add("aof_rewrite_in_progress", log.IsRewriting);
        info.Add("aof_rewrite_scheduled", log.IsRewriteScheduled || (log.AwaitsRewrite && !log.IsRewriting));
        info.Add("aof_last_rewrite_time_sec", rewrites.LastSeconds);
        info.Add("aof_current_rewrite_time_sec", log.RewriteStartedAt is { } start ? rewrites.SecondsSince(start) : -1);
        info.Add("aof_last_bgrewrite_status", rewrites.Failures > 0 ? "err" : "ok");
        info.Add("aof_rewrites", rewrites.Count);
        info.Add("aof_rewrites_consecutive_failures", rewrites.Failures);
        info.Add("aof_last_write_status", log.RefusesWrites ? "err" : "ok");
        if (log.IsOn)
        {
            info.Add("aof_current_size", log.Bytes);
            info.Add("aof_base_size", rewrites.BaseBytes);
            info.Add("aof_pending_rewrite", log.IsRewriteScheduled);
            info.Add("aof_buffer_length", log.Writer.BufferedBytes);
            info.Add("aof_pending_bio_fsync", log.Writer.AwaitsSync);
            info.Add("aof_delayed_fsync", log.Writer.SlowSyncs);
        }
    }
}
