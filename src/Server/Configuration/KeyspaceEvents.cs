namespace RespLru.Configuration;

/// <summary>The flags of <c>notify-keyspace-events</c>: kinds of channel, and classes of event.</summary>
[Flags]
internal enum KeyspaceEvents
{
    None = 0,
    Keyspace = 1 << 0,
    Keyevent = 1 << 1,
    Generic = 1 << 2,
    String = 1 << 3,
    List = 1 << 4,
    Set = 1 << 5,
    Hash = 1 << 6,
    SortedSet = 1 << 7,
    Expired = 1 << 8,
    Evicted = 1 << 9,
    Stream = 1 << 10,
    KeyMiss = 1 << 11,
    Module = 1 << 12,
    New = 1 << 13,
    Array = 1 << 14,
    Overwritten = 1 << 15,
    TypeChanged = 1 << 16,
    Subkeyspace = 1 << 17,
    Subkeyevent = 1 << 18,
    SubkeyspaceItem = 1 << 19,
    SubkeyspaceEvent = 1 << 20,

    /// <summary>The letter <c>A</c>, which leaves out misses, new keys, overwrites and changes of type.</summary>
    All = Generic | String | List | Set | Hash | SortedSet | Expired | Evicted | Stream | Module | Array,

    /// <summary>The channels that name the fields of a hash.</summary>
    FieldChannels = Subkeyspace | Subkeyevent | SubkeyspaceItem | SubkeyspaceEvent,
}
