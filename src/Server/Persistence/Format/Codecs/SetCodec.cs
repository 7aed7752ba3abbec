using System.Runtime.CompilerServices;
using RespLru.Values;
using static RespLru.Persistence.Format.RdbException;

namespace RespLru.Persistence.Format.Codecs;

internal sealed class SetCodec : ElementCodec<SetValue>
{
    public override bool Reads(RdbCode type) => type is RdbCode.Set or RdbCode.SetIntset or RdbCode.SetListpack;

    public override RdbCode TypeOf(Value value) => RdbCode.Set;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override Value Read(ValueReader reader, RdbCode type)
    {
        SetValue set = reader.NewValue<SetValue>();
        bool isPacked = type != RdbCode.Set;
        for (int i = 0, count = isPacked ? reader.Unpack(type) : reader.Input.Count(); i < count; i++)
        {
            ReadOnlySpan<byte> member = isPacked ? reader.Elements[i] : reader.Input.String();
            bool isNew = reader.IsSurelyNew(member);
            Require((isNew && set.TryAppend(member)) || set.Add(member, isNew), "a set has a member twice");
        }

        return set;
    }

    protected override int WriteHeader(RdbOutput output, SetValue set)
    {
        output.Number(set.Count);
        return set.Count;
    }

    protected override void WriteElements(RdbOutput output, SetValue set, int start, int count)
    {
        if (count == set.Count)
        {
            foreach (ReadOnlySpan<byte> member in set)
            {
                output.String(member);
            }

            return;
        }

        for (int i = start; i < start + count; i++)
        {
            output.String(set.MemberAt(set.PositionOf(i), scratch: default));
        }
    }
}
