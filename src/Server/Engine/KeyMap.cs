using System.Diagnostics.CodeAnalysis;
using RespLru.Storage;
using RespLru.Text;

namespace RespLru.Engine;

/// <summary>A map from keys, each in its database, to whatever waits on them.</summary>
internal sealed class KeyMap<T>
    where T : class
{
    private readonly Dictionary<Database, Dictionary<byte[], T>> _databases = [];

    public int Count { get; private set; }

    public bool TryGet(Database database, ReadOnlySpan<byte> key, [NotNullWhen(true)] out T? value)
    {
        value = null;
        return _databases.TryGetValue(database, out Dictionary<byte[], T>? keys)
            && keys.GetAlternateLookup<ReadOnlySpan<byte>>().TryGetValue(key, out value);
    }

    public void Add(Database database, byte[] key, T value)
    {
        if (!_databases.TryGetValue(database, out Dictionary<byte[], T>? keys))
        {
            _databases[database] = keys = new Dictionary<byte[], T>(ByteStringComparer.Instance);
        }

        keys.Add(key, value);
        Count++;
    }

    public void Remove(Database database, byte[] key) => Count -= _databases[database].Remove(key) ? 1 : 0;

    /// <summary>The values in one database, or in all when null.</summary>
    public IEnumerable<T> In(Database? database) =>
        _databases.Where(pair => database is null || pair.Key == database).SelectMany(pair => pair.Value.Values);
}
