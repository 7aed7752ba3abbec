namespace RespLru.Storage;

/// <summary>The class of a <see cref="KeyEvent"/>, by which keyspace notifications are switched on.</summary>
internal enum KeyEventClass
{
    /// <summary>Never published.</summary>
    None,
    Generic,
    String,
    List,
    Set,
    Hash,
    SortedSet,
    Stream,
    Module,
    Expired,
    Evicted,
    KeyMiss,
    New,
    Array,
    Overwritten,
    TypeChanged,
}
