using System.Text;
using RespLru.Storage;
using RespLru.Values;

namespace RespLru.Core.Tests.Storage;

public sealed class KeyspaceTests : IDisposable
{
    private readonly Keyspace _keyspace = new(databaseCount: 4, seed: 1);

    public KeyspaceTests() => _keyspace.SetTime(1000, 1000);

    public void Dispose() => _keyspace.Dispose();

    [Theory]
    [InlineData(1, 1)]
    [InlineData(2, 7)]
    [InlineData(3, 100)]
    public void Order_contents_and_expiry_follow_a_simple_model(int seed, int capacity)
    {
        var random = new Random(seed);
        var model = new List<(int Database, string Key, byte[] Value, long ExpiresAt)>();
        _keyspace.Evictor.SetLimits(0, capacity);
        for (int step = 0; step < 5000; step++)
        {
            (int database, string key) = (random.Next(2), "k" + random.Next(capacity + 2));
            int index = model.FindIndex(item => item.Database == database && item.Key == key);
            var old = index < 0 ? (database, key, [], Value.Never) : model[index];
            int action = random.Next(7);
            Entry entry = Open(key, action < 5 ? Access.Read : Access.Inspect, database);
            Assert.Equal(old.Value, entry.Text.ToArray());
            Assert.Equal((index >= 0, old.ExpiresAt), (entry.Exists, entry.ExpiresAt));
            long expiresAt = random.Next(2) == 0 ? Value.Never : _keyspace.Now + random.Next(1, 50);
            byte[] value = new byte[random.Next(4) == 0 ? random.Next(3000) : random.Next(40)];
            random.NextBytes(value);
            if (index >= 0 && action < 5)
            {
                model.RemoveAt(index);
            }

            switch (action)
            {
                case 0:
                    entry.SetString(value, expiresAt, KeyEvent.Unannounced);
                    model.Add((database, key, value, expiresAt));
                    break;
                case 1:
                    value.CopyTo(entry.EditString(old.Value.Length + value.Length)[old.Value.Length..]);
                    model.Add(old with { Value = [.. old.Value, .. value] });
                    break;
                case 2 when index >= 0:
                    entry.SetExpiry(expiresAt, KeyEvent.Expire);
                    model.Add(old with { ExpiresAt = expiresAt });
                    break;
                case 3 when index >= 0:
                    model.Add(old);
                    break;
                case 4:
                    entry.Delete(KeyEvent.Del);
                    break;
                case 5:
                    _keyspace.SetTime(_keyspace.Now + 1, _keyspace.Now + 1);
                    _keyspace.Expirer.ExpireSome(int.MaxValue);
                    model.RemoveAll(item => item.ExpiresAt <= _keyspace.Now);
                    break;
            }

            _keyspace.Evictor.Settle();
            model.RemoveRange(0, Math.Max(0, model.Count - capacity));
            Assert.Equal(model.Select(item => $"{item.Database}/{item.Key}"), Order());
            KeyspaceAudit.Verify(_keyspace);
        }
    }

    [Fact]
    public void A_scan_gives_each_lasting_key_once_while_the_index_grows_and_shrinks()
    {
        for (int i = 0; i < 2000; i++)
        {
            Set("lasting" + i, 1);
        }

        var seen = new List<string>();
        ulong cursor = 0;
        int passing = 0;
        int step = 0;
        do
        {
            var handles = new List<uint>();
            cursor = _keyspace[0].Table.Index.Scan(cursor, 200, handles);
            seen.AddRange(handles.Select(handle => Encoding.ASCII.GetString(_keyspace.Store.At(handle).Key)));
            bool grows = step++ % 16 < 8;
            for (int i = 0; i < 3000; i++)
            {
                if (grows)
                {
                    Set("passing" + passing++, 1);
                }
                else
                {
                    Open("passing" + --passing, Access.Peek).Delete(KeyEvent.Del);
                }
            }
        }
        while (cursor != 0);

        Assert.True(step > 16, "The scan should outlast a whole cycle of growth and shrinking.");
        Assert.Equal(seen.Count, seen.Distinct().Count());
        Assert.Equal(2000, seen.Count(key => key.StartsWith("lasting", StringComparison.Ordinal)));
        KeyspaceAudit.Verify(_keyspace);
    }

    [Fact]
    public void An_emptied_index_gives_its_memory_back()
    {
        for (int i = 0; i < 20_000; i++)
        {
            Set("k" + i, 1);
        }

        for (int i = 1; i < 20_000; i++)
        {
            Open("k" + i, Access.Peek).Delete(KeyEvent.Del);
        }

        Assert.InRange(_keyspace.Store.UsedMemory, 1, 1000);
        Assert.Equal(Open("k0", Access.Peek).Record.Handle, _keyspace[0].Table.Index.PickRandom(new Random(1)));
    }

    [Fact]
    public void Mapped_memory_follows_the_limit_when_sizes_shift_and_scattered_keys_stay_hot()
    {
        const long Limit = 16 << 20;
        _keyspace.Evictor.SetLimits(Limit, 0);
        for (int i = 0; i < 100_000; i++)
        {
            Set("small" + i, 100, expiresAt: i % 3 == 0 ? 5000 + i : Value.Never);
        }

        for (int i = 0; i < 600; i++)
        {
            for (int hot = 0; hot < 100_000 && i % 20 == 0; hot += 100)
            {
                Assert.True(Open("small" + hot, Access.Read).Exists);
            }

            Set("large" + i, 60_000);
            Assert.InRange(_keyspace.Store.UsedMemory, 0, Limit);
            Assert.InRange(_keyspace.MappedBytes, 0, Limit * 1.16);
        }

        KeyspaceAudit.Verify(_keyspace);
    }

    [Fact]
    public void A_cut_in_the_limit_is_worked_off_in_slices_and_writes_pay_only_for_themselves()
    {
        for (int i = 0; i < 1000; i++)
        {
            Set("k" + i, 1);
        }

        _keyspace.Evictor.SetLimits(0, 10);
        Set("new", 1);
        Assert.Equal(1000, _keyspace.Store.Count);
        _keyspace.Evictor.EvictSome(600);
        Assert.Equal((400, true), (_keyspace.Store.Count, _keyspace.Evictor.HasBacklog));
        _keyspace.Evictor.EvictSome(600);
        Assert.Equal((10, false), (_keyspace.Store.Count, _keyspace.Evictor.HasBacklog));
        Assert.Equal("0/new", Order()[^1]);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(65_534)]
    [InlineData(65_535)]
    [InlineData(200_000)]
    public void Keys_of_any_length_keep_their_value_and_expiry(int length)
    {
        string key = new('k', length);
        Set(key, 3, expiresAt: 2000);
        Entry entry = Open(key, Access.Read);
        Assert.Equal((length, 3, 2000), (entry.Record.Key.Length, entry.Text.Length, entry.ExpiresAt));
    }

    [Fact]
    public void A_new_record_in_used_memory_has_no_stray_links()
    {
        Open("old", Access.Write).SetString(
            Enumerable.Repeat((byte)0xFF, 4000).ToArray(), Value.Never, KeyEvent.Unannounced);
        Open("old", Access.Peek).Delete(KeyEvent.Del);
        Set("first", 1);
        Set("second", 1);
        Assert.Equal(0u, Open("second", Access.Peek).Record.Links.Warmer);
    }

    [Fact]
    public void A_write_after_a_thaw_replaces_the_expired_key_that_was_hidden()
    {
        Set("k", 1, expiresAt: 1000);
        _keyspace.IsFrozen = true;
        Assert.False(Open("k", Access.Read).Exists);
        _keyspace.IsFrozen = false;
        Set("k", 2);
        Assert.Equal((1, 2), (_keyspace.Store.Count, Open("k", Access.Read).Text.Length));
    }

    [Fact]
    public void A_size_gets_the_smallest_class_that_holds_it()
    {
        foreach (long bytes in Enumerable.Range(24, 70_000).Select(size => (long)size).Concat([1L << 30, 3L << 30]))
        {
            int sizeClass = SizeClasses.Of(bytes);
            Assert.InRange(bytes, SizeClasses.SlotBytes(sizeClass - 1) + 1, SizeClasses.SlotBytes(sizeClass));
            Assert.InRange(sizeClass, 0, SizeClasses.Count - 1);
        }
    }

    private Entry Open(string key, Access access, int database = 0) =>
        _keyspace[database].Open(Encoding.ASCII.GetBytes(key), access);

    private void Set(string key, int length, long expiresAt = Value.Never)
    {
        Open(key, Access.Write).SetString(new byte[length], expiresAt, KeyEvent.Unannounced);
        _keyspace.Evictor.Settle();
    }

    private List<string> Order()
    {
        var keys = new List<string>();
        RecordStore store = _keyspace.Store;
        for (uint handle = store.Policy.Coldest; handle != 0; handle = store.Policy.Warmer(handle))
        {
            keys.Add(
                $"{store.TableOf(store.At(handle)).Database.Number}/{Encoding.ASCII.GetString(store.At(handle).Key)}");
        }

        return keys;
    }
}
