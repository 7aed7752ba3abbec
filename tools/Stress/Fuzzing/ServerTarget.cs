namespace RespLru.Stress.Fuzzing;

/// <summary>A target that needs a server. Its limits are low, so that what they allow is quick to do.</summary>
internal abstract class ServerTarget : FuzzTarget
{
    protected WatchedServer Watched { get; } = new(
        "proto-max-bulk-len 1mb", "maxmemory 64mb", "lua-memory-limit 16mb", "busy-reply-threshold 10",
        "client-output-buffer-limit normal 16mb 0 0");

    public override void Dispose()
    {
        Watched.Dispose();
        base.Dispose();
    }
}
