using System.Runtime.CompilerServices;
using System.Text;
using RespLru.Text;

namespace RespLru.Security;

/// <summary>What a pattern allows to be done with the keys that it matches.</summary>
[Flags]
internal enum KeyRights
{
    None = 0,
    Read = 1,
    Write = 2,
    Both = Read | Write,
}

/// <summary>A glob pattern of keys or channels in a user's rules.</summary>
internal sealed class NamePattern
{
    private readonly byte[] _glob;

    // Most patterns are a plain prefix and a star, which needs no glob matching.
    private readonly bool _isPrefix;

    // Plain bytes that every match must hold. Searching for them rules out most names far sooner than matching does.
    private readonly byte[] _landmark;

    public NamePattern(string text, KeyRights rights = KeyRights.Both)
    {
        (Text, Rights) = (text, rights);
        _glob = Encoding.Latin1.GetBytes(text);
        _isPrefix = _glob is [_, .., (byte)'*'] && !_glob.AsSpan(..^1).ContainsAny(@"*?[\"u8);
        int plainLength = text.AsSpan().IndexOfAny('[', '\\') is >= 0 and int special ? special : text.Length;
        _landmark = Encoding.Latin1.GetBytes(text[..plainLength].Split('*', '?').MaxBy(run => run.Length)!);
    }

    /// <summary>With one character for each byte.</summary>
    public string Text { get; }

    public KeyRights Rights { get; }

    /// <summary>The rule that gives it as a pattern of keys.</summary>
    public string KeyRule => Rights switch
    {
        KeyRights.Read => "%R~",
        KeyRights.Write => "%W~",
        _ => "~",
    } + Text;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Matches(ReadOnlySpan<byte> name) => _isPrefix
        ? name.StartsWith(_landmark)
        : name.IndexOf(_landmark) >= 0 && Glob.IsStrictMatch(_glob, name);

    public bool IsSpelled(ReadOnlySpan<byte> pattern) => pattern.SequenceEqual(_glob);
}
