using RespLru.Values;

namespace RespLru.Persistence.Format.Codecs;

/// <summary>Finds the codec of each kind of collection.</summary>
internal static class ValueCodecs
{
    private static readonly ValueCodec?[] ByKind = Array.ConvertAll(Enum.GetValues<ValueKind>(), Create);

    public static ValueCodec Of(Value collection) => ByKind[(int)collection.Kind]!;

    /// <summary>Null for a string, and for a type that cannot be read.</summary>
    public static ValueCodec? Reading(RdbCode type)
    {
        foreach (ValueCodec? codec in ByKind)
        {
            if (codec?.Reads(type) == true)
            {
                return codec;
            }
        }

        return null;
    }

    // There is no default, so that a kind without a codec does not compile.
#pragma warning disable CS8524
    private static ValueCodec? Create(ValueKind kind) => kind switch
    {
        ValueKind.String => null,
        ValueKind.List => new ListCodec(),
        ValueKind.Set => new SetCodec(),
        ValueKind.SortedSet => new SortedSetCodec(),
        ValueKind.Hash => new HashCodec(),
        ValueKind.Stream => new StreamCodec(),
        ValueKind.Array => new ArrayCodec(),
        ValueKind.Json => new JsonCodec(),
    };
#pragma warning restore CS8524
}
