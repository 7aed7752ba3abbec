namespace RespLru.Values.Tables;

/// <summary>The dependent reads of a member's lookup, in order.</summary>
internal enum PrefetchStep
{
    Slot,
    Place,
    Bytes,
}
