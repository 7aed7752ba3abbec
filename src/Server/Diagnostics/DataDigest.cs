using System.Buffers.Binary;
using RespLru.Hashing;
using RespLru.Persistence;
using RespLru.Storage;
using RespLru.Values;
using RespLru.Values.Streams;

namespace RespLru.Diagnostics;

/// <summary>
/// A fingerprint of data, by which two servers can be compared. It is not the one that Redis computes.
/// </summary>
/// <remarks>
/// Things in order are chained through SHA-1. Things with no order are digested alone and combined by XOR, so the way
/// in which a server happens to hold them does not show. A stream's groups are left out.
/// </remarks>
internal sealed class DataDigest
{
    private const int Bytes = 20;

    private byte[] _sum = new byte[Bytes];

    /// <summary>Every stored key, with its database and deadline. No keys give zeros.</summary>
    public static DataDigest OfAll(Keyspace keyspace)
    {
        var all = new DataDigest();
        foreach (Database database in keyspace.Databases)
        {
            foreach (Entry entry in database.AllKeys)
            {
                all.Merge(OfValue(entry).Append(entry.Key).Append(database.Number).Append(entry.ExpiresAt));
                keyspace.EndCommand();
            }
        }

        return all;
    }

    /// <summary>A missing key gives zeros.</summary>
    public static DataDigest OfValue(Entry entry)
    {
        var digest = new DataDigest();
        if (entry.Exists)
        {
            digest.AddContents(entry);
            digest.Append((long)entry.Kind);
        }

        return digest;
    }

    public override string ToString() => Convert.ToHexStringLower(_sum);

    private void AddContents(Entry entry)
    {
        switch (entry.Kind == ValueKind.String ? null : entry.Collection())
        {
            case null:
                Append(entry.Text);
                break;
            case ListValue list:
                foreach (ReadOnlySpan<byte> element in list.Range(0, list.Count))
                {
                    Append(element);
                }

                break;
            case SetValue set:
                foreach (ReadOnlySpan<byte> member in set)
                {
                    Merge(new DataDigest().Append(member));
                }

                break;
            case SortedSetValue set:
                foreach (ScoredMember scored in set.Range(0, set.Count))
                {
                    // Adding zero turns -0 into 0. A set may hold either for the same score.
                    Append(scored.Member).Append(BitConverter.DoubleToInt64Bits(scored.Score + 0.0));
                }

                break;
            case HashValue hash:
                foreach (HashEntry field in hash)
                {
                    Merge(new DataDigest().Append(field.Field).Append(field.Value).Append(field.Deadline));
                }

                break;
            case StreamValue stream:
                AddEntries(stream);
                break;
            default:
                Append(DumpPayload.Of(entry, compress: false));
                break;
        }
    }

    private void AddEntries(StreamValue stream)
    {
        Span<byte> id = stackalloc byte[StreamId.MaxTextLength];
        for (StreamCursor cursor = stream.Range(StreamId.Min, StreamId.Max); cursor.MoveNext();)
        {
            Append(cursor.Current.Id.Format(id)).Append(cursor.Current.FieldCount);
            foreach (StreamEntry.Field field in cursor.Current)
            {
                Append(field.Name).Append(field.Value);
            }
        }

        Append(stream.LastId.Format(id));
    }

    private DataDigest Append(scoped ReadOnlySpan<byte> word)
    {
        _sum = Sha.Sha1([.. _sum, .. word]);
        return this;
    }

    private DataDigest Append(long number)
    {
        Span<byte> word = stackalloc byte[sizeof(long)];
        BinaryPrimitives.WriteInt64LittleEndian(word, number);
        return Append(word);
    }

    private void Merge(DataDigest other)
    {
        for (int i = 0; i < Bytes; i++)
        {
            _sum[i] ^= other._sum[i];
        }
    }
}
