using RespLru.EmbeddedBench;

if (args is [ColdStart.ChildFlag])
{
    ColdStart.RunChild();
    return;
}

Console.WriteLine("| Measure | Figure | Target |\n|---|---|---|");
if (args is ["cold", .. var builds])
{
    ColdStart.Compare(builds);
    return;
}

if (args is ["cluster"])
{
    await Lifecycle.MeasureClusterStartAsync();
    return;
}

if (args is ["isolation"])
{
    await Checkpoints.MeasureIsolationAsync();
    return;
}

await Lifecycle.MeasureClusterStartAsync();
await Lifecycle.MeasureIdleMemoryAsync();
await Lifecycle.MeasureLeaksAsync();
await Checkpoints.MeasureAsync();

// Last, since Garnet leaves threads and memory behind that would blur the figures above.
await Lifecycle.MeasureStartAsync();
