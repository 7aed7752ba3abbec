using RespLru.Storage;
using RespLru.Text;
using RespLru.Values;
using RespLru.Values.Streams;
using static RespLru.Persistence.Format.RdbException;

namespace RespLru.Persistence.Format;

/// <summary>Reads a value in any of its encodings, and refuses one that no commands could have built.</summary>
/// <param name="input">Where the values are.</param>
/// <param name="lender">Lends the collections, so they are valid until the command ends.</param>
/// <param name="streamLimits">The size of the blocks of streams.</param>
internal sealed class ValueReader(RdbInput input, ValueLender lender, StreamBlockLimits streamLimits)
{
    /// <summary>The latest deadline that a field can be given.</summary>
    private const long MaxFieldDeadline = (1L << 48) - 1;

    private const int PlainListNode = 1;
    private const int PackedListNode = 2;
    private const string BadScore = "a score is not a number";

    private readonly ElementList _elements = new();
    private StreamValueReader? _streams;

    /// <summary>Reads any type but a string. The collection may be empty.</summary>
    public Value ReadCollection(RdbCode type) => type switch
    {
        RdbCode.List or RdbCode.ListZiplist or RdbCode.ListOfZiplists or RdbCode.ListOfListpacks => ReadList(type),
        RdbCode.Set or RdbCode.SetIntset or RdbCode.SetListpack => ReadSet(type),
        RdbCode.SortedSet or RdbCode.SortedSetWithTextScores => ReadSortedSet(type),
        RdbCode.SortedSetZiplist or RdbCode.SortedSetListpack => ReadPackedSortedSet(type),
        RdbCode.Hash or RdbCode.HashWithDeadlines => ReadHash(type),
        RdbCode.HashZipmap or RdbCode.HashZiplist or RdbCode.HashListpack or RdbCode.HashListpackWithDeadlines =>
            ReadPackedHash(type),
        RdbCode.Stream or RdbCode.StreamWithCounters or RdbCode.StreamWithActiveTimes =>
            (_streams ??= new StreamValueReader(input, streamLimits)).Read(Borrow<StreamValue>(), type),
        _ => throw Unreadable(type),
    };

    public static RdbException Unreadable(RdbCode code) => new(code switch
    {
        RdbCode.Module or RdbCode.EarlyModule or RdbCode.ModuleData =>
            "it holds the data of a Redis module, and modules are not supported",
        RdbCode.PrereleaseHashWithDeadlines or RdbCode.PrereleaseHashListpackWithDeadlines
            or RdbCode.PrereleaseLibrary => "it has an encoding that only a release candidate of Redis wrote",
        _ => $"a value has the unknown type {(byte)code}",
    });

    private static void Add(SortedSetValue set, ReadOnlySpan<byte> member, double score)
    {
        Require(!double.IsNaN(score), BadScore);
        Require(set.Add(member, score) == ScoreChange.Added, "a sorted set has a member twice");
    }

    private static void Add(SetValue set, ReadOnlySpan<byte> member) =>
        Require(set.Add(member), "a set has a member twice");

    /// <summary>A deadline of 0 is none.</summary>
    private static void Add(HashValue hash, ReadOnlySpan<byte> field, ReadOnlySpan<byte> value, Int128 deadline)
    {
        Require(hash.Set(field, value), "a hash has a field twice");
        if (deadline != 0)
        {
            Require(deadline > 0 && deadline <= MaxFieldDeadline, "a field's expiry time is out of range");
            hash.SetDeadlineAt(hash.Find(field), (long)deadline);
        }
    }

    private static double ParseScore(ReadOnlySpan<byte> text) =>
        DoubleText.TryParse(text, out double score) ? score : throw new RdbException(BadScore);

    private T Borrow<T>()
        where T : Value, IValueOfKind => (T)lender.Lend(T.StoredKind, default);

    private ListValue ReadList(RdbCode type)
    {
        ListValue list = Borrow<ListValue>();
        for (int nodes = type == RdbCode.ListZiplist ? 1 : input.Count(); nodes > 0; nodes--)
        {
            ulong form = type switch
            {
                RdbCode.List => PlainListNode,
                RdbCode.ListOfListpacks => input.Number(),
                _ => PackedListNode,
            };
            if (form == PlainListNode)
            {
                list.Add(input.String());
                continue;
            }

            Require(form == PackedListNode, "a list has a node of an unknown form");
            Unpack(type);
            for (int i = 0; i < _elements.Count; i++)
            {
                list.Add(_elements[i]);
            }
        }

        return list;
    }

    private SetValue ReadSet(RdbCode type)
    {
        SetValue set = Borrow<SetValue>();
        bool isPacked = type != RdbCode.Set;
        for (int i = 0, count = isPacked ? Unpack(type) : input.Count(); i < count; i++)
        {
            Add(set, isPacked ? _elements[i] : input.String());
        }

        return set;
    }

    private SortedSetValue ReadSortedSet(RdbCode type)
    {
        SortedSetValue set = Borrow<SortedSetValue>();
        for (int count = input.Count(); count > 0; count--)
        {
            ReadOnlySpan<byte> member = Hold(input.String());
            double score = type == RdbCode.SortedSet ? BitConverter.Int64BitsToDouble(input.Int64()) : ReadTextScore();
            Add(set, member, score);
        }

        return set;
    }

    private double ReadTextScore() => input.Byte() switch
    {
        253 => double.NaN,
        254 => double.PositiveInfinity,
        255 => double.NegativeInfinity,
        var length => ParseScore(input.Take(length)),
    };

    private SortedSetValue ReadPackedSortedSet(RdbCode type)
    {
        SortedSetValue set = Borrow<SortedSetValue>();
        for (int i = 0, count = Unpack(type); i < count; i += 2)
        {
            Add(set, _elements[i], ParseScore(_elements[i + 1]));
        }

        return set;
    }

    // A field's deadline is stored as 0 for none, or else as one more than its distance from the earliest.
    private HashValue ReadHash(RdbCode type)
    {
        HashValue hash = Borrow<HashValue>();
        bool hasDeadlines = type == RdbCode.HashWithDeadlines;
        long earliest = hasDeadlines ? input.Int64() : 0;
        for (int count = input.Count(); count > 0; count--)
        {
            ulong distance = hasDeadlines ? input.Number() : 0;
            ReadOnlySpan<byte> field = Hold(input.String());
            Add(hash, field, input.String(), distance == 0 ? 0 : (Int128)earliest + distance - 1);
        }

        return hash;
    }

    private HashValue ReadPackedHash(RdbCode type)
    {
        HashValue hash = Borrow<HashValue>();
        bool hasDeadlines = type == RdbCode.HashListpackWithDeadlines;

        // The earliest deadline comes first, and says nothing that the fields do not.
        input.Take(hasDeadlines ? sizeof(long) : 0);
        for (int i = 0, count = Unpack(type); i < count; i += hasDeadlines ? 3 : 2)
        {
            Add(hash, _elements[i], _elements[i + 1], hasDeadlines ? _elements.IntegerAt(i + 2) : 0);
        }

        return hash;
    }

    /// <summary>Keeps a string through the read that follows it.</summary>
    private ReadOnlySpan<byte> Hold(ReadOnlySpan<byte> text)
    {
        _elements.Clear();
        _elements.Add(text);
        return _elements[0];
    }

    /// <summary>Reads the container that a type is stored in, and counts its elements.</summary>
    private int Unpack(RdbCode type)
    {
        _elements.Clear();
        switch (type)
        {
            case RdbCode.HashZipmap:
                Containers.UnpackZipmap(input.String(), _elements);
                break;
            case RdbCode.SetIntset:
                Containers.UnpackIntset(input.String(), _elements);
                break;
            case RdbCode.ListZiplist or RdbCode.ListOfZiplists or RdbCode.SortedSetZiplist or RdbCode.HashZiplist:
                Containers.UnpackZiplist(input.String(), _elements);
                break;
            default:
                Containers.UnpackListpack(input.String(), _elements);
                break;
        }

        return _elements.Count;
    }
}
