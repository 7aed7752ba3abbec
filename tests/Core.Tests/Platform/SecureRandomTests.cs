using RespLru.Platform;

namespace RespLru.Core.Tests.Platform;

public sealed class SecureRandomTests
{
    [Fact]
    public void Every_place_takes_every_digit()
    {
        const int Length = 64;
        string[] samples = [.. Enumerable.Range(0, 1000).Select(_ => SecureRandom.Hex(Length))];

        Assert.All(samples, sample => Assert.Equal(Length, sample.Length));
        Assert.All(Enumerable.Range(0, Length), place => Assert.Equal(
            "0123456789abcdef", string.Concat(samples.Select(sample => sample[place]).Distinct().Order())));
    }
}
