using RespLru.Values.Streams;

namespace RespLru.Core.Tests.Values.Streams;

/// <summary>Fields from a list in which names and values alternate.</summary>
internal readonly struct StreamFieldList(IReadOnlyList<byte[]> namesAndValues) : IStreamFields
{
    public int Count => namesAndValues.Count / 2;

    public ReadOnlySpan<byte> Name(int index) => namesAndValues[2 * index];

    public ReadOnlySpan<byte> Value(int index) => namesAndValues[(2 * index) + 1];
}
