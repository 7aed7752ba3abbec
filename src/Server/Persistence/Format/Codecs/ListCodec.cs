using System.Runtime.CompilerServices;
using RespLru.Values;
using RespLru.Values.Lists;
using static RespLru.Persistence.Format.RdbException;

namespace RespLru.Persistence.Format.Codecs;

internal sealed class ListCodec : ElementCodec<ListValue>
{
    private const int PlainNode = 1;
    private const int PackedNode = 2;

    public override bool Reads(RdbCode type) =>
        type is RdbCode.List or RdbCode.ListZiplist or RdbCode.ListOfZiplists or RdbCode.ListOfListpacks;

    public override RdbCode TypeOf(Value value) => RdbCode.List;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override Value Read(ValueReader reader, RdbCode type)
    {
        RdbInput input = reader.Input;
        ListValue list = reader.NewValue<ListValue>();
        var filler = new ListFiller(list, stackalloc byte[LargeList.PageBytes]);
        for (int nodes = type == RdbCode.ListZiplist ? 1 : input.Count(); nodes > 0; nodes--)
        {
            ulong form = type switch
            {
                RdbCode.List => PlainNode,
                RdbCode.ListOfListpacks => input.Number(),
                _ => PackedNode,
            };
            if (form == PlainNode)
            {
                filler.Add(input.String());
                continue;
            }

            Require(form == PackedNode, "a list has a node of an unknown form");
            for (int i = 0, count = reader.Unpack(type); i < count; i++)
            {
                filler.Add(reader.Elements[i]);
            }
        }

        filler.Flush();
        return list;
    }

    protected override int WriteHeader(RdbOutput output, ListValue list)
    {
        output.Number(list.Count);
        return list.Count;
    }

    protected override void WriteElements(RdbOutput output, ListValue list, int start, int count)
    {
        foreach (ReadOnlySpan<byte> element in list.Range(start, count))
        {
            output.String(element);
        }
    }
}
