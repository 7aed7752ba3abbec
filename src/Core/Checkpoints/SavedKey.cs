using RespLru.Hashing;
using RespLru.Storage;

namespace RespLru.Checkpoints;

/// <summary>A key and the number of its database, as a checkpoint holds them.</summary>
internal sealed class SavedKey(int database, byte[] name, int hash)
{
    private const int ObjectBytes = 32;

    public static readonly KeyComparer Comparer = new();

    public int Database => database;

    public byte[] Name => name;

    public long MemoryUsage => ObjectBytes + HeapSize.OfArray(name.Length);

    private int Hash => hash;

    public static SavedKey Of(RecordStore store, Record record) => Comparer.Create(new Probe(store, record));

    /// <summary>Looks a record's key up among saved ones, with no copy.</summary>
    public readonly ref struct Probe(RecordStore store, Record record)
    {
        public int Database { get; } = store.TableOf(record).Database.Number;

        public ReadOnlySpan<byte> Name { get; } = record.Key;
    }

    public sealed class KeyComparer : IEqualityComparer<SavedKey>, IAlternateEqualityComparer<Probe, SavedKey>
    {
        public bool Equals(SavedKey? x, SavedKey? y) =>
            x == y || (x?.Database == y?.Database && x!.Name.AsSpan().SequenceEqual(y!.Name));

        public bool Equals(Probe alternate, SavedKey other) =>
            alternate.Database == other.Database && alternate.Name.SequenceEqual(other.Name);

        public int GetHashCode(SavedKey obj) => obj.Hash;

        public int GetHashCode(Probe alternate) =>
            (int)RecordEntries.Combine((uint)SipHash.Shared.Hash(alternate.Name), alternate.Database);

        public SavedKey Create(Probe alternate) =>
            new(alternate.Database, alternate.Name.ToArray(), GetHashCode(alternate));
    }
}
