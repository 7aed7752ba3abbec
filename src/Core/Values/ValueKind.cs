namespace RespLru.Values;

/// <summary>What a key holds. A record stores this in four bits.</summary>
internal enum ValueKind : byte
{
    String,
    List,
    Set,
    SortedSet,
    Hash,
    Stream,
}
