using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.CompilerServices;
using RespLru.Persistence.Format.Codecs;
using RespLru.Storage;
using RespLru.Values;

namespace RespLru.Persistence.Format;

/// <summary>Reads a collection through its <see cref="ValueCodec"/>, and holds what the codecs work with.</summary>
/// <param name="input">Where the values are.</param>
/// <param name="keyspace">Lends the collections, so they are valid until the command ends.</param>
internal sealed class ValueReader(RdbInput input, Keyspace keyspace)
{
    private const int SeenBits = 4096;

    private readonly ulong[] _seen = new ulong[SeenBits / 64];
    private byte[] _heldString = [];

    public RdbInput Input => input;

    public StreamValueReader Streams => field ??= new StreamValueReader(input);

    /// <summary>What <see cref="Unpack"/> last read.</summary>
    public ElementList Elements { get; } = new();

    /// <summary>Reads any type but a string. The collection may be empty.</summary>
    public Value ReadCollection(RdbCode type)
    {
        RequireSharedWithValkey(type);
        return (ValueCodecs.Reading(type) ?? throw Unreadable(type)).Read(this, type);
    }

    public void RequireSharedWithValkey(RdbCode code)
    {
        if (input.IsFromValkey && code > RdbCode.PrereleaseHashWithDeadlines)
        {
            throw new RdbException($"it holds an item of type {(byte)code} that only Valkey can read");
        }
    }

    /// <summary>The error for an item that no codec reads. The input must stand at the item's value.</summary>
    public RdbException Unreadable(RdbCode code) => code switch
    {
        RdbCode.Module or RdbCode.EarlyModule or RdbCode.ModuleData => ModuleData.Refusal(input.Number()),
        RdbCode.PrereleaseLibrary => new("it has an encoding that only a release candidate of Redis wrote"),
        _ => new($"a value has the unknown type {(byte)code}"),
    };

    /// <summary>The empty collection that a codec starts from.</summary>
    public T NewValue<T>()
        where T : Value, IValueOfKind
    {
        Array.Clear(_seen);
        return keyspace.NewValue<T>();
    }

    /// <summary>
    /// True when this collection has had no such member. Otherwise a packed one must search for it, which for every
    /// member would make loading quadratic. A Bloom filter (Bloom, 1970) answers, with two bits of one word.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsSurelyNew(ReadOnlySpan<byte> member)
    {
        uint hash = HashOf(member);
        ref ulong word = ref _seen[hash % SeenBits / 64];
        ulong before = word;
        word |= (1UL << (int)(hash % 64)) | (1UL << (int)(hash / SeenBits % 64));
        return word != before;
    }

    /// <summary>Reads a string that lasts through the reads that follow it, until the next such string.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<byte> HeldString()
    {
        ReadOnlySpan<byte> text = input.String();
        if (text.Length > _heldString.Length)
        {
            _heldString = new byte[text.Length];
        }

        var held = new Span<byte>(_heldString, 0, text.Length);
        text.CopyTo(held);
        return held;
    }

    /// <summary>Reads the container that a type is stored in, and counts its elements.</summary>
    public int Unpack(RdbCode type)
    {
        Elements.Clear();
        switch (type)
        {
            case RdbCode.HashZipmap:
                Containers.UnpackZipmap(input.String(), Elements);
                break;
            case RdbCode.SetIntset:
                Containers.UnpackIntset(input.String(), Elements);
                break;
            case RdbCode.ListZiplist or RdbCode.ListOfZiplists or RdbCode.SortedSetZiplist or RdbCode.HashZiplist:
                Containers.UnpackZiplist(input.String(), Elements);
                break;
            default:
                Containers.UnpackListpack(input.String(), Elements);
                break;
        }

        return Elements.Count;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static uint HashOf(ReadOnlySpan<byte> member)
    {
        uint hash = (uint)member.Length;
        if (member.Length < sizeof(ulong))
        {
            foreach (byte next in member)
            {
                hash = BitOperations.Crc32C(hash, next);
            }

            return hash;
        }

        // The last word may overlap the one before it.
        ulong last = BinaryPrimitives.ReadUInt64LittleEndian(member[^sizeof(ulong)..]);
        for (; member.Length > sizeof(ulong); member = member[sizeof(ulong)..])
        {
            hash = BitOperations.Crc32C(hash, BinaryPrimitives.ReadUInt64LittleEndian(member));
        }

        return BitOperations.Crc32C(hash, last);
    }
}
