using RespLru.Configuration;
using RespLru.Engine.Statistics;
using RespLru.Eviction;
using RespLru.Persistence;
using RespLru.Scripting;
using RespLru.Storage;
using RespLru.Testing;

namespace RespLru.Diagnostics.Info;

/// <summary>The sections of INFO that describe the data, in memory and on disk.</summary>
internal sealed class DataInfo(
    ServerSettings settings, Keyspace keyspace, MemoryMeter meter, Snapshots snapshots, CheckpointHistory checkpoints,
    ScriptCache scripts, FunctionRegistry functions)
{
    public void WriteMemory(InfoText info)
    {
        MemoryFigures memory = meter.Read();
        info.AddSize("used_memory", memory.Used);
        info.AddSize("used_memory_rss", memory.Resident);
        info.AddSize("used_memory_peak", memory.Peak);
        info.Add("used_memory_peak_perc", memory.PercentOfPeak, @"0.00\%");
        info.Add("used_memory_overhead", memory.Overhead);
        info.Add("used_memory_startup", memory.Startup);
        info.Add("used_memory_dataset", memory.Dataset);
        info.Add("used_memory_dataset_perc", memory.DatasetPercent, @"0.00\%");
        info.Add("allocator_allocated", memory.ArenaUsed);
        info.Add("allocator_active", memory.ArenaMapped);
        info.Add("allocator_frag_ratio", memory.MappedOverUsed, "F2");
        info.Add("allocator_frag_bytes", memory.ArenaMapped - memory.ArenaUsed);
        info.Add("rss_overhead_ratio", memory.ResidentOverMapped, "F2");
        info.Add("rss_overhead_bytes", memory.Resident - memory.ArenaMapped);
        info.AddSize("total_system_memory", GC.GetGCMemoryInfo().TotalAvailableMemoryBytes);
        WriteScriptMemory(info);
        info.Add("checkpoints", checkpoints.Names.Count);
        info.AddSize("checkpoint_memory", checkpoints.MemoryUsage);
        info.AddSize("maxmemory", settings.MaxMemory);
        info.Add("maxmemory_policy", settings.MaxMemoryPolicy.Name());
        info.Add("maxkeys", settings.MaxKeys);
        info.Add("mem_fragmentation_ratio", memory.ResidentOverUsed, "F2");
        info.Add("mem_fragmentation_bytes", memory.Resident - memory.Used);
        info.Add("mem_not_counted_for_evict", 0);
        info.Add("mem_clients_normal", memory.Clients);
        info.Add("mem_cluster_links", 0);
        info.Add("mem_allocator", "resplru-arena");
        info.Add("managed_heap_bytes", GC.GetTotalMemory(forceFullCollection: false));
        info.Add("managed_allocated_bytes", GC.GetAllocatedBytesForCurrentThread());

        // A deleted value stops counting at once, so none ever waits in a queue.
        info.Add("lazyfree_pending_objects", 0);
        info.Add("lazyfreed_objects", 0);
    }

    public void WritePersistence(InfoText info)
    {
        info.Add("loading", snapshots.IsLoading);
        info.Add("async_loading", false);
        info.Add("rdb_changes_since_last_save", snapshots.UnsavedChanges);
        info.Add("rdb_bgsave_in_progress", snapshots.IsSavingInBackground);
        info.Add("rdb_last_save_time", snapshots.LastSaveTime);
        info.Add("rdb_last_bgsave_status", snapshots.LastSaveFailed ? "err" : "ok");
        info.Add("rdb_last_bgsave_time_sec", snapshots.LastBackgroundSeconds);
        info.Add("rdb_current_bgsave_time_sec", snapshots.CurrentBackgroundSeconds);
        info.Add("rdb_saves", snapshots.SaveCount);
        info.Add("rdb_last_load_keys_expired", snapshots.LastLoad.Expired);
        info.Add("rdb_last_load_keys_loaded", snapshots.LastLoad.Loaded);
    }

    public void WriteKeyspace(InfoText info)
    {
        foreach (Database database in keyspace.Databases.Where(database => database.Count > 0))
        {
            long meanTtl = Math.Max(0, database.MeanExpiry - keyspace.Now);
            info.Add(
                $"db{database.Number}",
                $"keys={database.Count},expires={database.ExpiringKeys},avg_ttl={meanTtl},"
                    + $"subexpiry={database.KeysWithExpiringMembers}");
        }
    }

    private void WriteScriptMemory(InfoText info)
    {
        long scriptHeap = scripts.MeasureLuaBytes();
        long functionHeap = functions.MeasureLuaBytes();
        info.AddSize("used_memory_lua", scriptHeap);
        info.Add("used_memory_vm_eval", scriptHeap);
        info.Add("used_memory_scripts_eval", scripts.SourceBytes);
        info.Add("number_of_cached_scripts", scripts.Count);
        info.Add("number_of_functions", functions.FunctionCount);
        info.Add("number_of_libraries", functions.Libraries.Count);
        long functionSources = functions.Sources.Sum(source => (long)source.Length);
        info.Add("used_memory_functions", functionSources);
        info.AddSize("used_memory_scripts", scripts.SourceBytes + functionSources);
        info.Add("used_memory_vm_functions", functionHeap);
        info.AddSize("used_memory_vm_total", scriptHeap + functionHeap);
    }
}
