using RespLru.Values;
using RespLru.Values.Streams;

namespace RespLru.Persistence.Format.Codecs;

internal sealed class StreamCodec : ValueCodec
{
    public override bool Reads(RdbCode type) =>
        type is RdbCode.Stream or RdbCode.StreamWithCounters or RdbCode.StreamWithActiveTimes
            or RdbCode.StreamWithIdempotence or RdbCode.StreamWithReleases;

    public override Value Read(ValueReader reader, RdbCode type) =>
        reader.Streams.Read(reader.NewValue<StreamValue>(), type);

    public override RdbCode TypeOf(Value value) => StreamValueWriter.TypeOf((StreamValue)value);

    public override int VersionOf(Value value) => Rdb.VersionFor(value.Blocks.FormatLevel);

    public override IEnumerable<int> WriteInParts(RdbOutput output, Value value) =>
        StreamValueWriter.WriteInParts(output, (StreamValue)value);
}
