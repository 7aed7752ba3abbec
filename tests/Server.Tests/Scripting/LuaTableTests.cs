using RespLru.Lua.Runtime;

namespace RespLru.Tests.Scripting;

/// <summary>The table against a dictionary.</summary>
public sealed class LuaTableTests
{
    private static readonly double[] OddNumbers =
        [0.0, -0.0, -1, 1.5, int.MinValue, int.MaxValue, uint.MaxValue + 2.0, double.PositiveInfinity];

    public static TheoryData<int> Seeds => [.. Enumerable.Range(1, 8)];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Any_writes_agree_with_a_dictionary_and_leave_a_border(int seed)
    {
        var random = new Random(seed);
        for (int round = 0; round < 40; round++)
        {
            (LuaTable table, Dictionary<object, double> model) = (new(random.Next(3), random.Next(12)), []);
            int range = random.Next(2, 80);
            for (int step = 0; step < 300; step++)
            {
                WriteAtRandom(random, Math.Min(range, step + 3), table, model);

                object probe = RandomKey(random, range);
                LuaValue read = true;
                Assert.True(table.TryRead(ToLua(probe), ref read));
                Assert.Equal(model.TryGetValue(probe, out double held) ? held : LuaValue.Nil, read);
                Assert.Equal(read, table[ToLua(probe)]);
                Assert.True(table.Length == 0 || model.ContainsKey((double)table.Length));
                Assert.False(model.ContainsKey(table.Length + 1.0));
            }

            Assert.Equal(model, Traverse(table).ToDictionary());
        }
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void A_traversal_that_clears_and_changes_fields_meets_each_remaining_key_once(int seed)
    {
        var random = new Random(seed);
        for (int round = 0; round < 200; round++)
        {
            (LuaTable table, Dictionary<object, double> model) = (new(), []);
            int range = random.Next(2, 30);
            for (int step = random.Next(100); step > 0; step--)
            {
                WriteAtRandom(random, range, table, model);
            }

            HashSet<object> met = [];
            foreach ((object key, double value) in Traverse(table))
            {
                Assert.True(met.Add(key));
                Assert.Equal(model[key], value);
                foreach (object victim in (object[])[key, RandomKey(random, range), (double)table.Length])
                {
                    Write(table, model, victim, model.ContainsKey(victim) && random.Next(3) == 0 ? -1 : null);
                }
            }

            Assert.Subset(met, model.Keys.ToHashSet());
        }
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void The_keys_1_to_n_come_first_in_ascending_order_and_the_rest_as_they_arrived(int seed)
    {
        var random = new Random(seed);
        object[] indexes = [.. Enumerable.Range(1, random.Next(1, 3000)).Select(i => (object)(double)i)];
        object[] others = [.. Enumerable.Range(0, 300).Select(i => i % 2 == 0 ? (object)$"k{i}" : i + 5000.0)];
        object[] arrivals = [.. indexes, .. others];
        random.Shuffle(arrivals);
        var table = new LuaTable();

        Array.ForEach(arrivals, key => table[ToLua(key)] = 1);

        Assert.Equal(indexes.Length, table.Length);
        Assert.Equal([.. indexes, .. arrivals.Except(indexes)], Traverse(table).Select(entry => entry.Key));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void Rising_keys_with_gaps_keep_their_order_of_arrival_over_many_pages(int seed)
    {
        var random = new Random(seed);
        List<object> arrivals = [];
        for (double key = 2; key < 20_000; key += random.Next(1, 4))
        {
            arrivals.Add(key);
        }

        arrivals.Insert(random.Next(arrivals.Count), "name");
        (LuaTable table, Dictionary<object, double> model) = (new(), []);
        arrivals.ForEach(key => Write(table, model, key, random.Next()));
        Assert.Equal(0, table.Length);
        Assert.Equal(arrivals, Traverse(table).Select(entry => entry.Key));

        for (double key = 19_999; key >= 1; key--)
        {
            Write(table, model, key, model.GetValueOrDefault(key, key));
        }

        Assert.Equal(19_999, table.Length);
        Assert.True(Traverse(table).All(entry => model.Remove(entry.Key, out double held) && held == entry.Value));
        Assert.Empty(model);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void A_long_list_allocates_little_more_than_its_items_take(int firstKey)
    {
        const int Items = 100_000;
        Assert.InRange(Allocation.LeastOf(Fill), Items * LuaValue.Bytes, Items * LuaValue.Bytes * 1.1);

        void Fill()
        {
            var table = new LuaTable();
            for (int key = firstKey; key < firstKey + Items; key++)
            {
                table.TryWrite(key, key);
            }
        }
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(100)]
    public void A_queue_takes_room_for_what_it_holds_and_not_for_what_has_passed_through(int backlog)
    {
        const int Total = 50_000;
        var table = new LuaTable();
        for (int tail = 1; tail <= Total; tail++)
        {
            table[tail] = tail;
            Assert.Equal(tail > backlog ? tail - backlog : LuaValue.Nil, table[tail - backlog]);
            table[tail - backlog] = LuaValue.Nil;
        }

        Assert.Equal(Enumerable.Range(Total - backlog + 1, backlog), Traverse(table).Select(entry => (int)entry.Value));
        Assert.InRange(table.Measure(new MemoryCensus(1)), 0, 20_000);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(100)]
    public void A_queue_of_steady_length_allocates_nothing(int backlog)
    {
        var table = new LuaTable();
        int tail = 1;
        Assert.Equal(0, Allocation.LeastOf(Slide));

        void Slide()
        {
            for (int end = tail + 15_000; tail < end; tail++)
            {
                (table[tail], table[tail - backlog]) = (tail, LuaValue.Nil);
            }
        }
    }

    /// <summary>If each visit left a link in the key's chain, this would walk some 10^11 of them.</summary>
    [Fact]
    public void A_key_may_pass_from_a_large_map_to_the_list_again_and_again()
    {
        const int Visits = 500_000;
        var table = new LuaTable(fieldCapacity: Visits + 100);
        object[] others = [.. Enumerable.Range(1, 100).Select(i => (object)(double)-i)];
        Array.ForEach(others, key => table[ToLua(key)] = 1);
        for (int visit = 0; visit < Visits; visit++)
        {
            (table[2], table[1]) = (visit, visit);
            Assert.Equal(2, table.Length);
            (table[2], table[1]) = (LuaValue.Nil, LuaValue.Nil);
        }

        Assert.Equal(others, Traverse(table).Select(entry => entry.Key));
    }

    [Fact]
    public void Long_keys_that_are_equal_come_to_share_their_bytes()
    {
        string text = new('k', 5000);
        LuaString[] keys = [new(text), new(text), new(text)];
        LuaTable[] tables = [new() { [keys[0]] = 1 }, new() { [keys[1]] = 1 }];

        Assert.All([.. tables, .. tables], table => Assert.Equal(1, table[keys[2]].Number));

        Assert.All(keys, key => Assert.True(key.Span.Overlaps(keys[0].Span)));
        Assert.False(keys[0].SameAs(new LuaString(text[1..] + "x")));
        Assert.Equal(text, keys[0].ToString());
    }

    private static void WriteAtRandom(Random random, int range, LuaTable table, Dictionary<object, double> model)
    {
        double? Value() => random.Next(3) == 0 ? null : random.Next(1000);

        if (random.Next(30) > 0)
        {
            Write(table, model, random.Next(4) == 0 ? table.Length + 1.0 : RandomKey(random, range), Value());
            return;
        }

        int skipped = random.Next(range);
        double?[] items = [.. Enumerable.Range(0, random.Next(6)).Select(_ => Value())];
        table.SetList(skipped, [.. items.Select(item => item ?? LuaValue.Nil)]);
        for (int i = 0; i < items.Length; i++)
        {
            Write(model, skipped + i + 1.0, items[i]);
        }
    }

    private static void Write(LuaTable table, Dictionary<object, double> model, object key, double? value)
    {
        Assert.True(table.TryWrite(ToLua(key), value ?? LuaValue.Nil));
        Write(model, key, value);
    }

    private static void Write(Dictionary<object, double> model, object key, double? value)
    {
        model.Remove(key);
        if (value is { } number)
        {
            model.Add(key, number);
        }
    }

    private static object RandomKey(Random random, int range) => random.Next(10) switch
    {
        0 => random.Next(2) == 0,
        1 => OddNumbers[random.Next(OddNumbers.Length)],
        2 or 3 => $"k{random.Next(range)}",
        _ => random.Next(range) + 1.0,
    };

    private static LuaValue ToLua(object key) => key switch
    {
        string text => text,
        bool truth => truth,
        _ => (LuaValue)(double)key,
    };

    /// <summary>Goes on from each key, as <c>next</c> does.</summary>
    private static IEnumerable<(object Key, double Value)> Traverse(LuaTable table)
    {
        int position = 0;
        while (table.TryGetNext(ref position, out LuaValue key, out LuaValue value))
        {
            yield return (key.IsNumber ? key.Number : key.AsString?.ToString() ?? (object)key.IsTruthy, value.Number);
            position = table.PositionAfter(key);
            Assert.True(position > 0);
        }
    }
}
