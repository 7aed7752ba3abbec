namespace RespLru.Bench;

/// <summary>What the command line asked for.</summary>
internal sealed record Plan(
    IReadOnlyList<Peer> Peers, int Rounds, TimeSpan SampleLength, double Scale, IReadOnlyList<string> Only);
