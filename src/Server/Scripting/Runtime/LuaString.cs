using System.Text;
using RespLru.Storage;

namespace RespLru.Scripting.Runtime;

/// <summary>An immutable string of bytes. Strings are not interned: most are passed along and never compared.</summary>
internal sealed class LuaString(byte[] bytes) : LuaObject
{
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

    public ReadOnlySpan<byte> Span => bytes;

    public int Length => bytes.Length;

    /// <summary>The part that Redis sees wherever it treats a Lua string as a C string.</summary>
    public ReadOnlySpan<byte> UpToNul => Span.IndexOf((byte)0) is >= 0 and int end ? Span[..end] : Span;

    /// <summary>
    /// As the text of an error, which is copied several times on its way out, and so is cut at 64 KB.
    /// </summary>
    public string ToMessage() => Encoding.Latin1.GetString(UpToNul[..Math.Min(UpToNul.Length, 64 * 1024)]);

    /// <summary>Keyed with a secret, so that a client cannot send a script strings that collide.</summary>
    public int Hash => _hash != 0 ? _hash : ComputeHash();

    public bool SameAs(LuaString other) => Span.SequenceEqual(other.Span);

    public override string ToString() => Encoding.Latin1.GetString(bytes);

    public override long Measure(MemoryCensus census) => 56L + bytes.Length;

    private int ComputeHash() => _hash = (int)SipHash.Shared.Hash(bytes);
}
