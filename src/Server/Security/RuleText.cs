using System.Buffers;
using System.Text;
using RespLru.Hashing;

namespace RespLru.Security;

/// <summary>The spelling of rules. Their strings have one character for each byte, as those of replies do.</summary>
internal static class RuleText
{
    private const string Blanks = " \t\n\v\f\r\0";

    private static readonly SearchValues<char> AnyBlank = SearchValues.Create(Blanks);

    /// <summary>True when a word could not be told from its neighbours in ACL LIST or in a file.</summary>
    public static bool HasBlank(string word) => word.AsSpan().ContainsAny(AnyBlank);

    public static string[] Split(string text) =>
        text.Split(Blanks.ToCharArray(), StringSplitOptions.RemoveEmptyEntries);

    /// <summary>Changes only ASCII letters, since the other characters are pieces of UTF-8.</summary>
    public static string ToLower(string word) => string.Create(word.Length, word, static (lower, word) =>
    {
        for (int i = 0; i < lower.Length; i++)
        {
            lower[i] = char.IsAsciiLetterUpper(word[i]) ? (char)(word[i] | 0x20) : word[i];
        }
    });

    /// <summary>The form in which a password is kept and shown.</summary>
    public static string Digest(ReadOnlySpan<byte> password) => Convert.ToHexStringLower(Sha.Sha256(password));

    /// <summary>The real text that a word spells, for a message that is not a reply.</summary>
    public static string ToUnicode(string word) => Encoding.UTF8.GetString(Encoding.Latin1.GetBytes(word));
}
