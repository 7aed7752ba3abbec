using RespLru.Protocol;
using RespLru.Tests.Support;

namespace RespLru.Tests.Protocol;

public sealed class BufferPoolTests : ServerTest
{
    private long MappedBytes => Server.Thread.Invoke(parts => parts.Buffers.MappedBytes);

    [Fact]
    public void A_spare_mapping_is_reused_until_a_whole_interval_passes_without_it()
    {
        using var pool = new BufferPool();
        ByteBuffer first = pool.Take(3 << 20);
        pool.Return(first);
        pool.Trim();
        Assert.Same(first.Mapped, pool.Take(4 << 20).Mapped);
        pool.Return(first);
        pool.Trim();
        Assert.Equal(4 << 20, pool.MappedBytes);

        pool.Trim();

        Assert.Equal((0, 0), (pool.MappedBytes, first.Length));
    }

    [Fact]
    public void Many_middling_buffers_take_little_of_the_managed_heap()
    {
        using var pool = new BufferPool();
        ByteBuffer[] taken = [.. Enumerable.Range(0, 500).Select(_ => pool.Take(64 << 10))];

        Assert.Equal(2 << 20, taken.Sum(buffer => buffer.Array?.Length ?? 0));
        Array.ForEach(taken, pool.Return);
    }

    [Fact]
    public void Thousands_of_buffers_that_come_back_together_are_freed_in_slices()
    {
        using var pool = new BufferPool();
        int trimsWanted = 0;
        pool.TrimWanted += _ => trimsWanted++;
        ByteBuffer[] taken = [.. Enumerable.Range(0, 2000).Select(_ => pool.Take(64 << 10))];
        long mapped = pool.MappedBytes;

        Array.ForEach(taken, pool.Return);

        Assert.Equal(mapped, pool.MappedBytes);
        for (; trimsWanted > 0; trimsWanted--, mapped = pool.MappedBytes)
        {
            pool.Trim();
            Assert.InRange(mapped - pool.MappedBytes, 0, 4 << 20);
        }

        Assert.Equal(0, pool.MappedBytes);
    }

    [Fact]
    public void The_buffer_of_a_dropped_subscriber_goes_back_to_the_system()
    {
        RespClient stuck = Connect();
        stuck.Run("SUBSCRIBE news");
        Client.Run("CONFIG SET client-output-buffer-limit 'pubsub 4mb 0 0'");
        byte[] message = new byte[200_000];
        long most = 0;
        while (Client.CallWith("PUBLISH", "news", message).Number > 0)
        {
            most = Math.Max(most, MappedBytes);
        }

        Assert.InRange(most, 4 << 20, 32 << 20);
        Wait.Until(() =>
        {
            Clock.Advance(TimeSpan.FromSeconds(1));
            return MappedBytes == 0;
        });
    }

    [Fact]
    public void A_long_pipeline_behind_a_blocked_command_is_held_off_the_heap_and_runs_whole()
    {
        RespClient waiter = Connect();
        waiter.Send("BLPOP gate 0");
        byte[] piece = [.. Enumerable.Range(0, 3000).Select(i => (byte)i)];
        for (int i = 0; i < 1500; i++)
        {
            waiter.SendWith("APPEND", "log", piece);
        }

        Wait.Until(() => MappedBytes > 1 << 20);
        Client.Run("RPUSH gate open");
        Assert.Equal(1500 * piece.Length, Enumerable.Range(0, 1501).Select(_ => waiter.Read()).ToList()[^1].Number);
        Assert.True(Client.Call("GET log").Bytes.Chunk(piece.Length).All(piece.SequenceEqual));
    }
}
