using System.Text.RegularExpressions;
using RespLru.Tests.Support;

namespace RespLru.Tests.Engine;

public sealed partial class NoOpenSslTests
{
    /// <summary>Where OpenSSL is missing, these abort the process. Sha and SecureRandom stand in for them.</summary>
    [Fact]
    public void The_product_does_not_hash_or_draw_random_bytes_through_OpenSSL() => Assert.Empty(
        from file in Directory.GetFiles(Repository.PathOf("src"), "*.cs", SearchOption.AllDirectories)
        from call in CallIntoOpenSsl().Matches(File.ReadAllText(file))
        select $"{call} in {file}");

    [GeneratedRegex(@"\b(SHA\d+|MD5|HMAC\w+|IncrementalHash|RandomNumberGenerator)\.[A-Z]\w+")]
    private static partial Regex CallIntoOpenSsl();
}
