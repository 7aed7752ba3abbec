namespace RespLru.Bench.Reports;

/// <summary>A bound on resplru's figure: a multiple of a peer's, or with no peer a plain number.</summary>
internal sealed record Target(double Bound, bool IsUpper, PeerKind? Peer)
{
    public static Target AtMost(double bound) => new(bound, IsUpper: true, null);

    public static Target AtLeast(double bound, PeerKind? peer = null) => new(bound, IsUpper: false, peer);

    public static Target AtMostRedis(double ratio) => new(ratio, IsUpper: true, PeerKind.Redis);

    public bool IsMetBy(double figure) => IsUpper ? figure <= Bound : figure >= Bound;

    public override string ToString() => $"{(IsUpper ? '≤' : '≥')} {Bound}";
}
