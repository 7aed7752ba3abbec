namespace RespLru.Platform;

/// <summary>Randomness that is fit for IDs and passwords, from the operating system's own generator.</summary>
/// <remarks>
/// On Linux, <c>RandomNumberGenerator</c> aborts the process where OpenSSL is not installed. A new GUID needs no
/// library, and .NET documents that it holds 122 bits from the system's secure generator.
/// </remarks>
internal static class SecureRandom
{
    /// <summary>So many lower-case hexadecimal digits.</summary>
    public static string Hex(int length) => string.Create(length, 0, static (digits, _) =>
    {
        // The digits at these places in a GUID give its version and variant, and are not random.
        const int Version = 12;
        const int Variant = 16;
        while (!digits.IsEmpty)
        {
            string fresh = Guid.NewGuid().ToString("N").Remove(Variant, 1).Remove(Version, 1);
            int count = Math.Min(fresh.Length, digits.Length);
            fresh.AsSpan(0, count).CopyTo(digits);
            digits = digits[count..];
        }
    });
}
