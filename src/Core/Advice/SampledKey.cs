using System.Numerics;

namespace RespLru.Advice;

/// <summary>Stands for a key, so that the sample need not keep its name.</summary>
/// <param name="Hash">The keyspace's secret hash of the name. The keys with the lowest hashes are the sample.</param>
/// <param name="Checksum">Tells names apart, since the hashes of a small sample differ in only a few bits.</param>
/// <param name="Table">The number of the key's table, which stays the same when databases are swapped.</param>
internal readonly record struct SampledKey(uint Hash, uint Checksum, int Table)
{
    public static SampledKey Of(ReadOnlySpan<byte> name, uint hash, int table)
    {
        uint checksum = (uint)table;
        for (; name.Length >= sizeof(ulong); name = name[sizeof(ulong)..])
        {
            checksum = BitOperations.Crc32C(checksum, BitConverter.ToUInt64(name));
        }

        foreach (byte next in name)
        {
            checksum = BitOperations.Crc32C(checksum, next);
        }

        return new SampledKey(hash, checksum, table);
    }

    public override int GetHashCode() => (int)(Hash ^ Checksum);
}
