using RespLru.Storage;
using RespLru.Values;

namespace RespLru.Commands.Sorting;

/// <summary>A BY or GET pattern: <c>#</c>, a string key such as <c>age:*</c>, or a field, <c>user:*->age</c>.</summary>
internal sealed class SortPattern
{
    private readonly bool _isElement;
    private readonly byte[] _prefix = [];
    private readonly byte[] _suffix = [];
    private readonly byte[]? _field;

    public SortPattern(ReadOnlySpan<byte> pattern)
    {
        _isElement = pattern.SequenceEqual("#"u8);
        int star = pattern.IndexOf((byte)'*');
        NamesKeys = star >= 0;
        if (!NamesKeys)
        {
            return;
        }

        ReadOnlySpan<byte> suffix = pattern[(star + 1)..];
        int arrow = suffix.IndexOf("->"u8);
        if (arrow >= 0 && arrow + 2 < suffix.Length)
        {
            _field = suffix[(arrow + 2)..].ToArray();
            suffix = suffix[..arrow];
        }

        _prefix = pattern[..star].ToArray();
        _suffix = suffix.ToArray();
    }

    public bool NamesKeys { get; }

    /// <summary>What the pattern gives for an element, or null. The caller must hold no borrowed value.</summary>
    public byte[]? Resolve(Database database, byte[] element)
    {
        if (!NamesKeys)
        {
            return _isElement ? element : null;
        }

        byte[] key = [.. _prefix, .. element, .. _suffix];
        Entry entry = database.Open(key, Access.Read);
        if (!entry.Exists || entry.Kind != (_field is null ? ValueKind.String : ValueKind.Hash))
        {
            return null;
        }

        if (_field is null)
        {
            return entry.Text.ToArray();
        }

        byte[]? value =
            entry.VisibleCollection() is HashValue hash && hash.TryGet(_field, out ReadOnlySpan<byte> found)
                ? found.ToArray()
                : null;

        // Otherwise a sort of a million elements would borrow a million hashes.
        database.Keyspace.EndCommand();
        return value;
    }
}
