using System.Text;
using RespLru.Hashing;

namespace RespLru.Core.Tests.Hashing;

public sealed class SipHashTests
{
    // What CPython 3.11 gives for hash(bytes) with PYTHONHASHSEED=0, which is SipHash-1-3 with a key of zeros.
    [Theory]
    [InlineData("a", 4644417185603328019)]
    [InlineData("abc", -4594863902769663758)]
    [InlineData("seven77", -6423433752598503226)]
    [InlineData("eight888", -2436426746351348433)]
    [InlineData("key:000000123456", 1131165147498060878)]
    [InlineData("a text that is longer than two words", -6079726138010566905)]
    public void It_agrees_with_another_implementation(string text, long expected) =>
        Assert.Equal(expected, (long)new SipHash(0, 0).Hash(Encoding.ASCII.GetBytes(text)));

    [Fact]
    public void Each_secret_gives_other_hashes() =>
        Assert.NotEqual(SipHash.CreateSecret().Hash("key"u8), SipHash.CreateSecret().Hash("key"u8));
}
