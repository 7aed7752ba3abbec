namespace RespLru.Storage;

/// <summary>The flag byte of a record's header.</summary>
[Flags]
internal enum RecordBits : byte
{
    None = 0,

    /// <summary>Holds the <see cref="Values.ValueKind"/>.</summary>
    KindMask = 31,

    /// <summary>The payload is the handle of the value's <see cref="ValueBlocks"/>.</summary>
    InBlocks = 32,

    /// <summary>A string edited in place, which OBJECT ENCODING calls raw whatever it holds.</summary>
    Edited = 64,

    FormMask = KindMask | InBlocks | Edited,

    /// <summary>The record has a <see cref="RecordTrailer"/>, and a place in the expiry heap.</summary>
    HasTrailer = 128,
}
