using System.Globalization;
using System.Text;
using RespLru.Text;
using RespLru.Values;
using RespLru.Values.Arrays;
using static RespLru.Persistence.Format.RdbException;

namespace RespLru.Persistence.Format.Codecs;

/// <summary>
/// An array is its count; 0, or 1 and the index last appended at; and each element's index, form and contents.
/// </summary>
internal sealed class ArrayCodec : ValueCodec
{
    private const int StringForm = 0;
    private const int IntegerForm = 1;
    private const int FloatForm = 2;
    private const int ShortStringForm = 3;

    /// <summary>About what an element takes in memory besides its bytes.</summary>
    private const int ElementOverheadBytes = 8;

    public override bool Reads(RdbCode type) => type == RdbCode.Array;

    public override RdbCode TypeOf(Value value) => RdbCode.Array;

    public override int VersionOf(Value value) => Rdb.VersionFor(value.Blocks.FormatLevel);

    public override Value Read(ValueReader reader, RdbCode type)
    {
        RdbInput input = reader.Input;
        ArrayValue array = reader.NewValue<ArrayValue>();
        int count = input.Count();
        ulong hasCursor = input.Number();
        Require(hasCursor <= 1, "an array has a cursor of an unknown form");
        array.Cursor = hasCursor == 0 ? 0 : input.Number() + 1;

        Span<byte> digits = stackalloc byte[IntegerText.MaxLength];
        for (; count > 0; count--)
        {
            ulong index = input.Number();
            Require(index <= ArrayValue.MaxIndex, "an array has an index that is too large");
            bool isNew = input.Number() switch
            {
                StringForm or ShortStringForm => array.Set(index, input.String()),
                IntegerForm => array.Set(index, IntegerText.Format(input.Int64(), digits)),
                FloatForm => array.Set(index, FloatText(BitConverter.Int64BitsToDouble(input.Int64()))),
                _ => throw new RdbException("an array has an element of an unknown form"),
            };
            Require(isNew, "an array has an index twice");
        }

        return array;
    }

    public override IEnumerable<int> WriteInParts(RdbOutput output, Value value)
    {
        var array = (ArrayValue)value;
        output.Number(array.Count);
        output.Number(array.Cursor == 0 ? 0 : 1);
        if (array.Cursor != 0)
        {
            output.Number((long)(array.Cursor - 1));
        }

        for (ulong next = 0; next < array.Length;)
        {
            next = WritePart(output, array, next);
            yield return PartBytes;
        }
    }

    /// <summary>Returns the index at which the next part starts.</summary>
    private static ulong WritePart(RdbOutput output, ArrayValue array, ulong first)
    {
        ArrayWalk walk = array.Walk(first, ArrayValue.MaxIndex);
        for (long bytes = 0; bytes < PartBytes && walk.MoveNext(); bytes += ElementOverheadBytes + walk.Element.Length)
        {
            output.Number((long)walk.Index);
            output.Number(StringForm);
            output.String(walk.Element);
        }

        return walk.Index + 1;
    }

    // Redis stores an element as a float only if it is spelled so: with a point, no exponent and no spare decimals.
    private static byte[] FloatText(double number)
    {
        Require(double.IsFinite(number), "an array has a float that is not finite");
        string[] shortest = number.ToString("R", CultureInfo.InvariantCulture).Split('E');
        int decimals = (shortest[0].Split('.') is [_, string fraction] ? fraction.Length : 0)
            - (shortest is [_, string exponent] ? int.Parse(exponent, CultureInfo.InvariantCulture) : 0);
        return Encoding.ASCII.GetBytes(number.ToString($"F{Math.Max(decimals, 1)}", CultureInfo.InvariantCulture));
    }
}
