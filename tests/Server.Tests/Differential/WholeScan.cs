using RespLru.Tests.Support.Differential;

namespace RespLru.Tests.Differential;

/// <summary>Compares scans whose large COUNT finishes the walk in one call, so only the order can differ.</summary>
internal static class WholeScan
{
    public static Comparison OfNames { get; } = InGroupsOf(1);

    public static Comparison OfPairs { get; } = InGroupsOf(2);

    private static Comparison InGroupsOf(int size) =>
        Compare.By(reply => reply with { Items = [.. reply.Items.Select(part => part.Sorted(size))] });
}
