using RespLru.Storage;
using RespLru.Values.Streams;

namespace RespLru.Values;

/// <summary>Names each kind of value, and makes each kind of collection.</summary>
internal static class ValueKinds
{
    /// <summary>How many kinds a record has room for.</summary>
    public const int Count = (int)RecordBits.KindMask + 1;

    /// <summary>The name that TYPE gives.</summary>
    public static string Name(this ValueKind kind) => kind switch
    {
        ValueKind.String => "string",
        ValueKind.List => "list",
        ValueKind.Set => "set",
        ValueKind.SortedSet => "zset",
        ValueKind.Hash => "hash",
        ValueKind.Stream => "stream",
        _ => throw new ArgumentOutOfRangeException(nameof(kind)),
    };

    public static Value Create(ValueKind kind, BlockStore store)
    {
        Value value = New(kind);
        value.Store = store;
        return value;
    }

    private static Value New(ValueKind kind) => kind switch
    {
        ValueKind.List => new ListValue(),
        ValueKind.Set => new SetValue(),
        ValueKind.SortedSet => new SortedSetValue(),
        ValueKind.Hash => new HashValue(),
        ValueKind.Stream => new StreamValue(),
        _ => throw new ArgumentOutOfRangeException(nameof(kind)),
    };
}
