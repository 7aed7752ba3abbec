using System.Runtime.InteropServices;
using RespLru.Text;

namespace RespLru.Diagnostics;

/// <summary>Finds the keys with the greatest total weight in a stream, in bounded memory.</summary>
/// <remarks>
/// This is Misra and Gries's method with weights. Each key has a credit. When the table fills, the median credit is
/// taken from all, and the keys left with none go. So a key that has more than about a thousandth of the weight stays,
/// however late it first came. A key's reported weight is what it has had since it last entered the table.
/// </remarks>
internal sealed class HeavyKeys
{
    private const int MaxKeys = 2048;
    private const long MaxKeyBytes = 4 << 20;

    private readonly Dictionary<byte[], Tally> _tallies = new(ByteStringComparer.Instance);
    private readonly long[] _credits = new long[MaxKeys];
    private long _keyBytes;

    public void Add(ReadOnlySpan<byte> key, long weight)
    {
        ref Tally tally = ref CollectionsMarshal.GetValueRefOrAddDefault(
            _tallies.GetAlternateLookup<ReadOnlySpan<byte>>(), key, out bool isKnown);
        tally = new Tally(tally.Weight + weight, tally.Credit + weight);
        _keyBytes += isKnown ? 0 : key.Length;
        while (_tallies.Count == MaxKeys || _keyBytes > MaxKeyBytes)
        {
            DropLighterHalf();
        }
    }

    public List<(byte[] Key, long Weight)> Heaviest(int count) =>
        [.. _tallies.Select(pair => (pair.Key, pair.Value.Weight)).OrderByDescending(pair => pair.Weight).Take(count)];

    private void DropLighterHalf()
    {
        int count = 0;
        foreach (Tally tally in _tallies.Values)
        {
            _credits[count++] = tally.Credit;
        }

        Array.Sort(_credits, 0, count);
        long median = _credits[(count - 1) / 2];
        foreach ((byte[] key, Tally tally) in _tallies)
        {
            if (tally.Credit > median)
            {
                CollectionsMarshal.GetValueRefOrNullRef(_tallies, key) = tally with { Credit = tally.Credit - median };
            }
            else
            {
                _tallies.Remove(key);
                _keyBytes -= key.Length;
            }
        }
    }

    private readonly record struct Tally(long Weight, long Credit);
}
