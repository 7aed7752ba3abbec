using RespLru.Configuration;
using RespLru.Engine.Statistics;

namespace RespLru.Replication;

/// <summary>INFO's fields about replication. Sentinel and clients parse them, so their form is Redis's.</summary>
internal sealed class ReplicationInfo(ServerSettings settings, ReplicationParts parts)
{
    private readonly ReplicationStream _stream = parts.Stream;
    private readonly PrimaryLink _link = parts.Link;
    private readonly LinkClock _clock = parts.Clock;

    public void WriteReplication(InfoText info)
    {
        _stream.Flush();
        info.Add("role", parts.Role.Primary is null ? "master" : "slave");
        if (parts.Role.Primary is { } primary)
        {
            WriteLink(info, primary);
        }

        WriteReplicas(info);
        info.Add("master_failover_state", parts.Failover switch
        {
            { IsHandingOver: true } => "failover-in-progress",
            { IsRunning: true } => "waiting-for-sync",
            _ => "no-failover",
        });

        // Where Redis names a byte rather than a length, it counts from 1.
        Backlog backlog = _stream.Backlog;
        info.Add("master_replid", _stream.Id);
        info.Add("master_replid2", _stream.Origin?.Id ?? new string('0', ReplicationStream.IdLength));
        info.Add("master_repl_offset", _stream.Offset);
        info.Add("second_repl_offset", _stream.Origin?.Offset + 1 ?? -1);
        info.Add("repl_backlog_active", _stream.IsKept);
        info.Add("repl_backlog_size", settings.Replication.BacklogBytes);
        info.Add("repl_backlog_first_byte_offset", _stream.IsKept ? backlog.Start + 1 : 0);
        info.Add("repl_backlog_histlen", backlog.End - backlog.Start);
    }

    public void WriteStats(InfoText info)
    {
        (long received, long sent) = parts.Traffic.Total;
        info.Add("total_net_repl_input_bytes", received);
        info.Add("total_net_repl_output_bytes", sent);
        info.Add("sync_full", parts.Replicas.FullSyncs);
        info.Add("sync_partial_ok", parts.Replicas.PartialSyncs);
        info.Add("sync_partial_err", parts.Replicas.RefusedPartialSyncs);
        info.Add("migrate_cached_sockets", parts.Migrations.IdleCount);
        info.Add("slave_expires_tracked_keys", parts.Role.LocalWrites.TrackedCount);
        info.Add("unexpected_error_replies", _link.ReplayErrors);
    }

    public void WriteMemory(InfoText info)
    {
        // As in Redis, what is held beyond the backlog's size counts as the replicas'.
        long total = _stream.Backlog.MemoryUsage;
        long backlog = Math.Min(total, settings.Replication.BacklogBytes);
        info.Add("mem_replication_backlog", backlog);
        info.Add("mem_total_replication_buffers", total);
        info.Add("mem_clients_slaves",
            total - backlog + parts.Replicas.All.Sum(replica => (long)replica.Client.Reply.Output.Capacity));
    }

    private void WriteLink(InfoText info, ServerAddress primary)
    {
        bool isUp = _link.State == LinkState.Up;
        PrimaryConnection? connection = _link.Connection;
        info.Add("master_host", primary.Host);
        info.Add("master_port", primary.Port);
        info.Add("master_link_status", isUp ? "up" : "down");
        info.Add("master_last_io_seconds_ago", isUp ? _clock.SecondsSince(connection!.HeardAt) : -1);
        info.Add("master_sync_in_progress", _link.State is LinkState.ReceivingSnapshot or LinkState.LoadingSnapshot);
        info.Add("slave_read_repl_offset", _stream.Offset + (isUp ? connection!.HeldBytes : 0));
        info.Add("slave_repl_offset", _stream.Offset);
        if (_link.State == LinkState.ReceivingSnapshot && connection?.Snapshot is { } snapshot)
        {
            info.Add("master_sync_total_bytes", Math.Max(0, snapshot.TotalBytes));
            info.Add("master_sync_read_bytes", snapshot.Spool.Length);
            info.Add("master_sync_last_io_seconds_ago", _clock.SecondsSince(connection.HeardAt));
        }

        if (!isUp)
        {
            info.Add("master_link_down_since_seconds", _link.LostAt is { } lostAt ? _clock.SecondsSince(lostAt) : -1);
        }

        info.Add("slave_priority", settings.Replication.Priority);
        info.Add("slave_read_only", settings.Replication.IsReadOnly);
        info.Add("replica_announced", settings.Replication.IsAnnounced);
    }

    private void WriteReplicas(InfoText info)
    {
        info.Add("connected_slaves", parts.Replicas.All.Count());
        if (settings.Replication.NeedsGoodReplicas)
        {
            info.Add("min_slaves_good_slaves", parts.Replicas.GoodCount);
        }

        foreach ((int index, Replica replica) in parts.Replicas.All.Index())
        {
            info.Add($"slave{index}",
                $"ip={replica.Address.Host},port={replica.Address.Port},"
                + $"state={(replica.IsOnline ? "online" : "send_bulk")},offset={Math.Max(0, replica.AppliedOffset)},"
                + $"lag={(replica.IsOnline ? _clock.SecondsSince(replica.AcknowledgedAt) : 0)}");
        }
    }
}
