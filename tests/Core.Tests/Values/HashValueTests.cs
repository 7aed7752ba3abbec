using System.Text;
using RespLru.Values;

namespace RespLru.Core.Tests.Values;

public sealed class HashValueTests : ValueTestBase
{
    [Theory]
    [InlineData(30, 65, "listpackex")]
    [InlineData(30, 66, "hashtable")]
    [InlineData(200, 600, "hashtable")]
    [InlineData(1500, 8, "hashtable")]
    public void Random_edits_and_expiry_match_a_dictionary(int fields, int valueLengths, string finalEncoding)
    {
        var random = new Random(fields + valueLengths);
        HashValue hash = New<HashValue>();
        var model = new Dictionary<string, (string Value, long Deadline)>();
        for (int now = 0; now < 5000; now++)
        {
            string field = $"f{random.Next(fields)}";
            bool known = model.TryGetValue(field, out (string Value, long Deadline) old);
            int position = hash.Find(Bytes(field));
            Assert.Equal(known, position >= 0);
            switch (random.Next(8))
            {
                case 0:
                    Assert.Equal(model.Remove(field), hash.Remove(Bytes(field)));
                    break;
                case 1 or 2 or 3 when known:
                    long deadline = random.Next(5) == 0 ? Value.Never : now + random.Next(fields * 2);
                    hash.SetDeadlineAt(position, deadline);
                    model[field] = (old.Value, deadline);
                    break;
                default:
                    string value = new((char)('a' + random.Next(26)), random.Next(valueLengths));
                    bool keep = random.Next(2) == 0;
                    Assert.Equal(!known, hash.Set(Bytes(field), Bytes(value), keep));
                    model[field] = (value, known && keep ? old.Deadline : Value.Never);
                    break;
            }

            if (now % 50 == 49)
            {
                hash = Reloaded(hash);
                Assert.Equal(model.Values.Min(entry => entry.Deadline), hash.NextMemberExpiry);
                int due = model.Values.Count(entry => entry.Deadline <= now);
                model = model.Where(pair => pair.Value.Deadline > now).ToDictionary();
                Assert.Equal(Math.Min(due, 1), hash.ExpireMembers(now, limit: 1));
                Assert.Equal(Math.Max(due - 1, 0), hash.ExpireMembers(now, int.MaxValue));
                Assert.Equal(model.Count, hash.Count);
                Assert.All(Entries(hash), entry => Assert.Equal(model[entry.Field], (entry.Value, entry.Deadline)));
            }
        }

        Assert.Equal(finalEncoding, hash.EncodingName);
    }

    [Fact]
    public void Small_hashes_list_fields_by_deadline_and_then_as_added()
    {
        HashValue hash = New<HashValue>();
        foreach (char field in "abcd")
        {
            hash.Set([(byte)field], "v"u8);
        }

        hash.SetDeadlineAt(hash.Find("b"u8), 20);
        hash.SetDeadlineAt(hash.Find("d"u8), 10);
        hash.SetDeadlineAt(hash.Find("c"u8), 20);
        Assert.Equal("dcba", string.Concat(Entries(hash).Select(entry => entry.Field)));
        hash.Set("d"u8, "w"u8);
        hash.Set("a"u8, "w"u8);
        Assert.Equal("cbad", string.Concat(Entries(hash).Select(entry => entry.Field)));
    }

    [Fact]
    public void A_few_long_values_stay_packed_under_the_name_of_a_table()
    {
        HashValue hash = New<HashValue>();
        hash.Set("session"u8, new byte[500]);
        Assert.Equal(("hashtable", false), (Reloaded(hash).EncodingName, hash.Blocks.Exists));
        hash.Set("picture"u8, new byte[5000]);
        Assert.Equal(("hashtable", true, 2), (hash.EncodingName, hash.Blocks.Exists, hash.Count));
    }

    [Fact]
    public void A_pooled_instance_stops_allocating()
    {
        HashValue hash = New<HashValue>();
        hash.Set("field"u8, "value"u8);
        hash.TryGetPacked(out ReadOnlySpan<byte> packed);
        byte[] stored = packed.ToArray();
        hash.Set("other"u8, "value"u8);

        Assert.Equal(0, Allocation.LeastOf(() =>
        {
            hash.LoadPacked([]);
            hash.LoadPacked(stored);
            hash.Set("other"u8, "value"u8);
        }));
    }

    private static byte[] Bytes(string text) => Encoding.ASCII.GetBytes(text);

    private static List<(string Field, string Value, long Deadline)> Entries(HashValue hash)
    {
        var entries = new List<(string, string, long)>();
        foreach (HashEntry entry in hash)
        {
            entries.Add((Encoding.ASCII.GetString(entry.Field), Encoding.ASCII.GetString(entry.Value), entry.Deadline));
        }

        return entries;
    }
}
