namespace RespLru.Security;

/// <summary>Why a client was refused. A later member says more than an earlier one.</summary>
internal enum DenialReason
{
    None,
    Command,
    Key,
    Channel,
    Auth,
}

/// <summary>What a user's rules have against a request. The default is nothing.</summary>
/// <param name="Reason">What is not allowed.</param>
/// <param name="Position">For a key or a channel, its place in the request.</param>
internal readonly record struct Denial(DenialReason Reason, int Position = 0)
{
    public bool IsNone => Reason == DenialReason.None;

    /// <summary>True when this request got further through its selector than the other did.</summary>
    public bool IsLaterThan(Denial other) =>
        Reason > other.Reason || (Reason == other.Reason && Position > other.Position);
}
