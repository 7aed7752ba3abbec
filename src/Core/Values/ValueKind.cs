using RespLru.Storage;
using RespLru.Values.Arrays;
using RespLru.Values.Json;
using RespLru.Values.Streams;

namespace RespLru.Values;

/// <summary>What a key holds. A record stores this in five bits.</summary>
internal enum ValueKind : byte
{
    String,
    List,
    Set,
    SortedSet,
    Hash,
    Stream,
    Array,
    Json,
}

// The switches have no default, so that a kind that is missing from one does not compile.
#pragma warning disable CS8524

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
        ValueKind.Array => "array",
        ValueKind.Json => "ReJSON-RL",
    };

    public static Value Create(ValueKind kind, BlockStore store) => kind switch
    {
        ValueKind.String => throw new ArgumentException("A string is not a collection.", nameof(kind)),
        ValueKind.List => new ListValue { Store = store },
        ValueKind.Set => new SetValue { Store = store },
        ValueKind.SortedSet => new SortedSetValue { Store = store },
        ValueKind.Hash => new HashValue { Store = store },
        ValueKind.Stream => new StreamValue { Store = store },
        ValueKind.Array => new ArrayValue { Store = store },
        ValueKind.Json => new JsonValue { Store = store },
    };
}
