using System.Diagnostics.CodeAnalysis;
using System.Security.Cryptography;
using RespLru.Hashing;

namespace RespLru.Core.Tests.Hashing;

public sealed class ShaTests
{
    [Fact]
    [SuppressMessage("Security", "CA5350", Justification = "It is the reference for our own SHA-1.")]
    public void Both_agree_with_the_system_at_every_length_around_the_padding()
    {
        var random = new Random(1);
        foreach (int length in Enumerable.Range(0, 260).Append(100_003))
        {
            byte[] message = new byte[length];
            random.NextBytes(message);
            Assert.Equal(SHA1.HashData(message), Sha.Sha1(message));
            Assert.Equal(SHA256.HashData(message), Sha.Sha256(message));
        }
    }
}
