using System.Runtime.CompilerServices;
using RespLru.Text;
using RespLru.Values;
using static RespLru.Persistence.Format.RdbException;

namespace RespLru.Persistence.Format.Codecs;

internal sealed class SortedSetCodec : ElementCodec<SortedSetValue>
{
    private const string BadScore = "a score is not a number";

    public override bool Reads(RdbCode type) => type is RdbCode.SortedSet or RdbCode.SortedSetWithTextScores
        or RdbCode.SortedSetZiplist or RdbCode.SortedSetListpack;

    public override RdbCode TypeOf(Value value) => RdbCode.SortedSet;

    public override int VersionOf(Value value) => Rdb.BinaryScoresVersion;

    public override Value Read(ValueReader reader, RdbCode type)
    {
        SortedSetValue set = reader.NewValue<SortedSetValue>();
        if (type is RdbCode.SortedSetZiplist or RdbCode.SortedSetListpack)
        {
            for (int i = 0, count = reader.Unpack(type); i < count; i += 2)
            {
                Add(reader, set, reader.Elements[i], ParseScore(reader.Elements[i + 1]));
            }

            return set;
        }

        ReadMembers(reader, set, hasTextScores: type != RdbCode.SortedSet);

        // As in Redis, a set that turns out to be small loses the sign of a zero.
        set.PackIfSmall();
        return set;
    }

    protected override int WriteHeader(RdbOutput output, SortedSetValue set)
    {
        output.Number(set.Count);
        return set.Count;
    }

    protected override void WriteElements(RdbOutput output, SortedSetValue set, int start, int count)
    {
        foreach (ScoredMember scored in set.Range(start, count))
        {
            output.String(scored.Member);
            output.Int64(BitConverter.DoubleToInt64Bits(scored.Score));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void ReadMembers(ValueReader reader, SortedSetValue set, bool hasTextScores)
    {
        RdbInput input = reader.Input;
        for (int count = input.Count(); count > 0; count--)
        {
            ReadOnlySpan<byte> member = reader.HeldString();
            Add(reader, set, member, hasTextScores ? TextScore(input) : BitConverter.Int64BitsToDouble(input.Int64()));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Add(ValueReader reader, SortedSetValue set, ReadOnlySpan<byte> member, double score)
    {
        Require(!double.IsNaN(score), BadScore);
        if (score == 0 && double.IsNegative(score))
        {
            set.KeepSignOfZero();
        }

        bool isNew = reader.IsSurelyNew(member);
        Require(
            (isNew && set.TryAppend(member, score)) || set.Add(member, score, isNew) == ScoreChange.Added,
            "a sorted set has a member twice");
    }

    private static double ParseScore(ReadOnlySpan<byte> text) =>
        DoubleText.TryParse(text, out double score) ? score : throw new RdbException(BadScore);

    private static double TextScore(RdbInput input) => input.Byte() switch
    {
        253 => double.NaN,
        254 => double.PositiveInfinity,
        255 => double.NegativeInfinity,
        var length => ParseScore(input.Take(length)),
    };
}
