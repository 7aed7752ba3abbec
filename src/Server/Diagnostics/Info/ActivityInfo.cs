using RespLru.Blocking;
using RespLru.Configuration;
using RespLru.Engine;
using RespLru.Engine.Statistics;
using RespLru.PubSub;
using RespLru.Scripting;
using RespLru.Storage;
using RespLru.Tracking;
using RespLru.Transactions;

namespace RespLru.Diagnostics.Info;

/// <summary>The sections of INFO that say who is connected and what has happened.</summary>
internal sealed class ActivityInfo(
    ServerSettings settings, Keyspace keyspace, ServerStats stats, ClientList clients, BlockedClients blocked,
    WatchedKeys watched, Subscriptions subscriptions, ClientTracking tracking, ScriptCache scripts)
{
    public void WriteClients(InfoText info)
    {
        info.Add("connected_clients", clients.Count);
        info.Add("cluster_connections", 0);
        info.Add("maxclients", settings.MaxClients);
        List<Client> all = clients.ToList();
        info.Add("client_recent_max_input_buffer", all.Max(client => client.Connection?.InputBytes) ?? 0);
        info.Add("client_recent_max_output_buffer", all.Max(client => (long?)client.OutputBytes) ?? 0);
        info.Add("blocked_clients", clients.SuspendedCount);
        info.Add("tracking_clients", tracking.ClientCount);
        info.Add("pubsub_clients", subscriptions.ClientCount);
        info.Add("watching_clients", watched.ClientCount);
        info.Add("clients_in_timeout_table", blocked.ClientsWithDeadline);
        info.Add("total_watched_keys", watched.KeyCount);
        info.Add("total_blocking_keys", blocked.KeyCount);
        info.Add("total_blocking_keys_on_nokey", blocked.KeysWatchedForLoss);
    }

    public void WriteStats(InfoText info)
    {
        Traffic lastSecond = stats.Traffic.LastSecond(keyspace.Now);
        info.Add("total_connections_received", stats.ConnectionsReceived);
        info.Add("total_commands_processed", stats.CommandsProcessed);
        info.Add("instantaneous_ops_per_sec", lastSecond.Commands);
        info.Add("total_net_input_bytes", stats.BytesRead);
        info.Add("total_net_output_bytes", stats.BytesWritten);
        info.Add("instantaneous_input_kbps", lastSecond.BytesRead / 1024.0, "F2");
        info.Add("instantaneous_output_kbps", lastSecond.BytesWritten / 1024.0, "F2");
        info.Add("rejected_connections", stats.RejectedConnections);
        WriteKeyStats(keyspace.Stats, info);
        info.Add("evicted_scripts", scripts.EvictedCount);
        WriteMessaging(info);
        info.Add("total_error_replies", stats.Errors.Total);
        info.Add("total_reads_processed", stats.Reads);
        info.Add("total_writes_processed", stats.Writes);
        info.Add("client_query_buffer_limit_disconnections", stats.InputLimitDisconnections);
        info.Add("client_output_buffer_limit_disconnections", stats.OutputLimitDisconnections);
        info.Add("eventloop_cycles", stats.LoopTurns);
        info.Add("eventloop_duration_cmd_sum", (long)StopwatchTicks.ToMicroseconds(stats.CommandTicks));
        info.Add("instantaneous_eventloop_cycles_per_sec", lastSecond.Turns);

        // No client is evicted, nothing forks, and one thread does all reading and writing.
        string[] neverCounted =
            ["evicted_clients", "total_forks", "latest_fork_usec", "io_threaded_reads_processed",
                "io_threaded_writes_processed"];
        Array.ForEach(neverCounted, name => info.Add(name, 0));
        info.Add("acl_access_denied_auth", stats.AuthFailures);
        info.Add("acl_access_denied_cmd", stats.CommandsDenied);
        info.Add("acl_access_denied_key", stats.KeysDenied);
        info.Add("acl_access_denied_channel", stats.ChannelsDenied);
        if (!settings.RedisVersion.IsBefore8)
        {
            info.Add("expired_subkeys_active", keyspace.Stats.ExpiredMembersUnasked);
            info.Add("expired_keys_active", keyspace.Stats.ExpiredKeysUnasked);
            info.Add("slowlog_commands_count", stats.SlowCalls.Count);
            info.Add("slowlog_commands_time_ms_max", stats.SlowCalls.LongestMicroseconds / 1e3, "F2");
            info.Add("slowlog_commands_time_ms_sum", stats.SlowCalls.TotalMicroseconds / 1e3, "F2");
        }
    }

    public void WriteThreads(InfoText info) =>
        info.Add("io_thread_0", $"clients={clients.Count},reads={stats.Reads},writes={stats.Writes}");

    private void WriteMessaging(InfoText info)
    {
        info.Add("pubsub_channels", subscriptions.Channels.Count);
        info.Add("pubsub_patterns", subscriptions.Patterns.Count);
        info.Add("pubsubshard_channels", subscriptions.ShardChannels.Count);
        info.Add("tracking_total_keys", tracking.Reads.KeyCount);
        info.Add("tracking_total_items", tracking.Reads.ReaderCount);
        info.Add("tracking_total_prefixes", tracking.Prefixes.Count);
    }

    private static void WriteKeyStats(KeyspaceStats keys, InfoText info)
    {
        long[] idle = keys.RecentVictimIdleSeconds.ToArray();
        Array.Sort(idle);
        info.Add("expired_subkeys", keys.ExpiredMembers);
        info.Add("expired_keys", keys.ExpiredKeys);
        info.Add("evicted_keys", keys.EvictedKeys);
        info.Add("evicted_idle_seconds_min", idle.Length > 0 ? idle[0] : -1);
        info.Add("evicted_idle_seconds_median", idle.Length > 0 ? idle[idle.Length / 2] : -1);
        info.Add("keyspace_hits", keys.Hits);
        info.Add("keyspace_misses", keys.Misses);
    }
}
