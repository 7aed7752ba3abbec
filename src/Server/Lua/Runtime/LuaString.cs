using System.Runtime.CompilerServices;
using System.Text;
using RespLru.Hashing;

namespace RespLru.Lua.Runtime;

/// <summary>An immutable string of bytes. Strings are not interned: most are passed along and never compared.</summary>
internal sealed class LuaString(byte[] bytes) : LuaObject
{
    private const int MinSharedLength = 1024;

    private byte[] _bytes = bytes;
    private int _hash;

    public LuaString(ReadOnlySpan<byte> bytes)
        : this(bytes.ToArray())
    {
    }

    /// <summary>Each char stands for one byte, so messages can quote a script's bytes without harm.</summary>
    public LuaString(string text)
        : this(Encoding.Latin1.GetBytes(text))
    {
    }

    public ReadOnlySpan<byte> Span => _bytes;

    public int Length => _bytes.Length;

    /// <summary>The part that Redis sees wherever it treats a Lua string as a C string.</summary>
    public ReadOnlySpan<byte> UpToNul => Span.IndexOf((byte)0) is >= 0 and int end ? Span[..end] : Span;

    /// <summary>
    /// As the text of an error, which is copied several times on its way out, and so is cut at 64 KB.
    /// </summary>
    public string ToMessage() => Encoding.Latin1.GetString(UpToNul[..Math.Min(UpToNul.Length, 64 * 1024)]);

    /// <summary>Keyed with a secret, so that a client cannot send a script strings that collide.</summary>
    public int Hash => _hash != 0 ? _hash : ComputeHash();

    public bool SameAs(LuaString other) =>
        Length < MinSharedLength ? Span.SequenceEqual(other.Span) : _bytes == other._bytes || ShareIfEqual(other);

    public override string ToString() => Encoding.Latin1.GetString(_bytes);

    public override long Measure(MemoryCensus census) => 56L + _bytes.Length;

    /// <summary>
    /// Gives equal strings one array, so that they are read once. A table's lookups spend no <see cref="Budget"/>, and
    /// thousands that each read a huge key would keep a script from being killed.
    /// </summary>
    private bool ShareIfEqual(LuaString other)
    {
        if (!Span.SequenceEqual(other.Span))
        {
            return false;
        }

        // The same array wins every time, or a string could pass back and forth between two others.
        bool keepsOwn = RuntimeHelpers.GetHashCode(_bytes) < RuntimeHelpers.GetHashCode(other._bytes);
        _bytes = other._bytes = keepsOwn ? _bytes : other._bytes;
        return true;
    }

    private int ComputeHash() => _hash = (int)SipHash.Shared.Hash(_bytes);
}
