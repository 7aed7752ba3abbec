using RespLru.Eviction;
using RespLru.Storage;
using RespLru.Values;
using Record = RespLru.Storage.Record;

namespace RespLru.Core.Tests.Storage;

public sealed class RecordTests
{
    [Fact]
    public void Keys_keep_their_contents_on_both_sides_of_every_limit_of_the_narrow_header()
    {
        int[] databases = [0, 255, 256, 299];
        int[] keyLengths = [0, 254, 255, 256, 70_000];
        int[] valueLengths = [0, 1, 64, 65_523, 65_535, 65_536, 65_537];
        using var keyspace = new Keyspace(databaseCount: 300, seed: 1);
        RecordStore store = keyspace.Store;
        Assert.Equal(Enumerable.Range(0, 300), Enumerable.Range(0, 300).Select(number => keyspace[number].Table.Id));
        var random = new Random(1);
        foreach ((int number, int keyLength) in databases.SelectMany(_ => keyLengths, ValueTuple.Create))
        {
            byte[] key = random.GetItems<byte>([1, 2, 255], keyLength);
            uint hash = store.Hash(key);
            byte[] expected = [];
            Record record = store.Insert(keyspace[number].Table, hash, key, 0, roomForTrailer: false);
            for (int step = 0; step < 40; step++)
            {
                int length = valueLengths[random.Next(valueLengths.Length)];
                long expiresAt = random.Next(2) == 0 ? Value.Never : 5000 + step;
                record = store.Resize(record, hash, length, expiresAt);

                int kept = Math.Min(length, expected.Length);
                Assert.True(record.Payload[..kept].SequenceEqual(expected.AsSpan(0, kept)));
                Assert.True(record.Key.SequenceEqual(key));
                Assert.Equal((number, length, expiresAt), (record.TableId, record.Payload.Length, record.ExpiresAt));
                Assert.InRange(
                    Record.Size(number, keyLength, length, expiresAt != Value.Never), 0, store.SizeOf(record));
                random.NextBytes(record.Payload);
                expected = record.Payload.ToArray();
            }

            store.Resize(record, hash, 1, Value.Never);
        }

        KeyspaceAudit.Verify(keyspace);
    }

    [Fact]
    public void Only_a_policy_that_uses_tags_pays_for_them()
    {
        using var keyspace = new Keyspace(databaseCount: 1, seed: 1);
        RecordStore store = keyspace.Store;
        for (int i = 0; i < 2000; i++)
        {
            byte[] key = [.. BitConverter.GetBytes(i), .. new byte[12]];
            keyspace[0].Open(key, Access.Write).SetString(new byte[64], Value.Never, KeyEvent.Unannounced);
        }

        foreach (MaxMemoryPolicy policy in Enum.GetValues<MaxMemoryPolicy>().Append(MaxMemoryPolicy.AllKeysLru))
        {
            keyspace.Policy = policy;
            Assert.Equal(2000 * (policy.UsesTags() ? 100 : 96), store.Arena.UsedBytes);
            KeyspaceAudit.Verify(keyspace);
        }
    }
}
