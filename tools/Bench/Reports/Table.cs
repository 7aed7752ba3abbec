namespace RespLru.Bench.Reports;

/// <summary>The samples of one scenario.</summary>
internal sealed class Table(string title, IReadOnlyList<Peer> peers)
{
    private readonly List<(Metric Metric, Peer Peer, double Value)> samples = [];

    public string Title => title;

    public IReadOnlyList<Peer> Peers => peers;

    /// <summary>The builds of resplru among the peers.</summary>
    public IReadOnlyList<Peer> Builds { get; } = [.. peers.Where(peer => peer.Kind == PeerKind.RespLru)];

    public IEnumerable<Metric> Metrics => samples.Select(sample => sample.Metric).Distinct();

    public List<string> Failures { get; } = [];

    public void Add(Metric metric, Peer peer, double value) => samples.Add((metric, peer, value));

    public double? Median(Metric metric, Peer? peer)
    {
        double[] values =
        [
            .. samples.Where(sample => sample.Metric == metric && sample.Peer.Name == peer?.Name)
                .Select(sample => sample.Value)
                .Order(),
        ];
        return values.Length == 0 ? null : (values[(values.Length - 1) / 2] + values[values.Length / 2]) / 2;
    }

    /// <summary>The peer of a kind that targets and charts refer to: of two Redis versions, the later.</summary>
    public Peer? Rival(PeerKind kind) => peers.LastOrDefault(peer => peer.Kind == kind);

    public double? Ratio(Metric metric, Peer build, Peer? rival) =>
        Median(metric, rival) is > 0 and var theirs ? Median(metric, build) / theirs : null;

    /// <returns>Null when a figure that the target needs was not taken.</returns>
    public bool? Meets(Metric metric, Peer build, Target target) =>
        (target.Peer is { } rival ? Ratio(metric, build, Rival(rival)) : Median(metric, build)) is { } figure
            ? target.IsMetBy(figure)
            : null;
}
