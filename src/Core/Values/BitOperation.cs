namespace RespLru.Values;

internal enum BitOperation
{
    And,
    Or,
    Xor,
    Not,

    /// <summary>The bits of the first source that no other has.</summary>
    Diff,

    /// <summary>The bits of any other source that the first lacks.</summary>
    Diff1,

    /// <summary>The bits of the first source that some other has too.</summary>
    AndOr,

    /// <summary>The bits that exactly one source has.</summary>
    One,
}
