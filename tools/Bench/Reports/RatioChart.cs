namespace RespLru.Bench.Reports;

/// <summary>Charts a table beside Redis. A rate is drawn as its inverse, so that shorter is always better.</summary>
internal static class RatioChart
{
    /// <summary>Writes nothing for a table in which Redis has no figure.</summary>
    public static void Save(Table table, string path)
    {
        Peer? redis = table.Rival(PeerKind.Redis);
        Peer[] peers = [.. table.Peers.Where(peer => peer != redis)];
        var groups = (
            from metric in table.Metrics
            let ratios = peers.Select(peer => Cost(table, metric, peer)).ToArray()
            where ratios.Any(ratio => ratio is not null)
            select (metric.IsRate ? $"{metric.Label}, as time" : metric.Label, ratios)).ToList();
        if (groups.Count > 0)
        {
            BarChart.Draw($"{redis!.Name} = 1", [.. peers.Select(peer => peer.Name)], groups).Save(path);
        }
    }

    private static double? Cost(Table table, Metric metric, Peer peer) =>
        table.Ratio(metric, peer, table.Rival(PeerKind.Redis)) is var ratio && metric.IsRate ? 1 / ratio : ratio;
}
