namespace RespLru.Values.Json;

/// <summary>The types that JSON.TYPE tells apart.</summary>
internal enum JsonKind
{
    Null,
    Boolean,
    Integer,
    Number,
    String,
    Array,
    Object,
}
