using RespLru.Values;
using RespLru.Values.Streams;

namespace RespLru.Persistence.Format.Codecs;

internal sealed class StreamCodec : ValueCodec
{
    public override bool Reads(RdbCode type) =>
        type is RdbCode.Stream or RdbCode.StreamWithCounters or RdbCode.StreamWithActiveTimes;

    public override Value Read(ValueReader reader, RdbCode type) =>
        reader.Streams.Read(reader.NewValue<StreamValue>(), type);

    public override RdbCode TypeOf(Value value) => RdbCode.StreamWithCounters;

    public override int VersionOf(Value value) => Rdb.UsualVersion;

    public override IEnumerable<int> WriteInParts(RdbOutput output, Value value) =>
        StreamValueWriter.WriteInParts(output, (StreamValue)value);
}
