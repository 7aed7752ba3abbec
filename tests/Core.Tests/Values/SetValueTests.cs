using System.Globalization;
using System.Text;
using RespLru.Values;

namespace RespLru.Core.Tests.Values;

public sealed class SetValueTests : ValueTestBase
{
    [Theory]
    [InlineData(40, 0, "intset")]
    [InlineData(40, 50, "listpack")]
    [InlineData(3000, 0, "hashtable")]
    [InlineData(600, 300, "hashtable")]
    public void Random_edits_match_a_set(int range, int textOneIn, string finalEncoding)
    {
        var random = new Random(range + textOneIn);
        SetValue set = New<SetValue>();
        var model = new HashSet<string>();
        for (int step = 0; step < 3000; step++)
        {
            // Numbers widen as the run goes on, so that every width is converted from.
            long number = (long)random.Next(-range / 2, range / 2) << (16 * random.Next(1 + (step / 1000)));
            string member = number.ToString(CultureInfo.InvariantCulture);
            member = textOneIn > 0 && random.Next(textOneIn) == 0 ? "+" + member : member;
            byte[] bytes = Encoding.ASCII.GetBytes(member);
            Assert.Equal(model.Contains(member), set.Contains(bytes));
            bool adding = random.Next(2) == 0;
            bool changed = adding ? model.Add(member) : model.Remove(member);
            Assert.Equal(changed, adding ? set.Add(bytes) : set.Remove(bytes));
            if (step % 100 == 0)
            {
                set = Reloaded(set);
                Assert.Equal(model.Order(), Members(set).Order());
            }
        }

        Assert.Equal(finalEncoding, set.EncodingName);
    }

    [Theory]
    [InlineData("3 -9223372036854775808 70000 1", "-9223372036854775808 1 3 70000", "intset")]
    [InlineData("5 4 b 1", "4 5 b 1", "listpack")]
    [InlineData("b 5 4", "b 5 4", "listpack")]
    [InlineData("1 01 -0", "1 01 -0", "listpack")]
    public void Small_sets_keep_the_order_that_Redis_shows(string added, string listed, string encoding)
    {
        SetValue set = SetOf(added.Split(' '));
        Assert.Equal((listed, encoding), (string.Join(' ', Members(set)), set.EncodingName));
    }

    [Theory]
    [InlineData("", 512, "intset")]
    [InlineData("", 513, "hashtable")]
    [InlineData("m", 128, "listpack")]
    [InlineData("m", 129, "hashtable")]
    public void Thresholds_are_those_of_Redis(string prefix, int count, string encoding) =>
        Assert.Equal(encoding, SetOf(Enumerable.Range(0, count).Select(i => prefix + i)).EncodingName);

    [Fact]
    public void A_union_that_starts_from_a_copy_leaves_its_inputs_alone()
    {
        SetValue low = SetOf(Enumerable.Range(0, 2000).Select(i => $"m{i}"));
        SetValue high = SetOf(Enumerable.Range(1500, 900).Select(i => $"m{i}"));
        SetValue union = SetAlgebra.Union([high, null, low, SetOf(["m2400"]), low]);
        Assert.Equal(Enumerable.Range(0, 2401).Select(i => $"m{i}").Order(), Members(union).Order());
        Assert.Equal((2000, 900), (low.Count, high.Count));
    }

    private SetValue SetOf(IEnumerable<string> members)
    {
        SetValue set = New<SetValue>();
        foreach (string member in members)
        {
            set.Add(Encoding.ASCII.GetBytes(member));
        }

        return set;
    }

    private static List<string> Members(SetValue set)
    {
        var members = new List<string>();
        foreach (ReadOnlySpan<byte> member in set)
        {
            members.Add(Encoding.ASCII.GetString(member));
        }

        return members;
    }
}
