namespace RespLru.Storage;

/// <summary>The flag byte of a record's header.</summary>
[Flags]
internal enum RecordBits : byte
{
    None = 0,

    /// <summary>Holds the <see cref="Values.ValueKind"/>.</summary>
    KindMask = 15,

    /// <summary>The payload is the number of an object in <see cref="AttachedValues"/>.</summary>
    Attached = 16,

    /// <summary>With <see cref="Attached"/>: the payload is instead the handle of the value's blocks.</summary>
    InBlocks = 128,

    /// <summary>A string edited in place, which OBJECT ENCODING calls raw whatever it holds.</summary>
    Edited = 32,

    FormMask = KindMask | Attached | InBlocks | Edited,

    /// <summary>The record has a <see cref="RecordTrailer"/>, and a place in the expiry heap.</summary>
    HasTrailer = 64,
}
