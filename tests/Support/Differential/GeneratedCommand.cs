using System.Text;
using RespLru.Configuration;

namespace RespLru.Tests.Support.Differential;

/// <summary>A command for both servers, the keys that it names, and how to compare their replies.</summary>
public sealed record GeneratedCommand(IReadOnlyList<byte[]> Words, IReadOnlyList<string> Keys, Comparison Comparison)
{
    /// <summary>The command's name, in capitals.</summary>
    public string Name => Encoding.UTF8.GetString(Words[0]).ToUpperInvariant();

    public bool HasWord(string word) => Words.Any(other => Ascii.EqualsIgnoreCase(other, word));

    public bool Agree(RespReply redis, RespReply ours) =>
        (redis.IsError || ours.IsError ? Compare.Exact : Comparison)(redis, ours);

    /// <summary>A line that can be pasted into redis-cli.</summary>
    public override string ToString() => string.Join(' ', Words.Select(word => ConfigText.Quote(word)));
}
