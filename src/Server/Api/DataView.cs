using System.Text;
using RespLru.Engine;
using RespLru.Hosting;
using RespLru.Storage;
using RespLru.Testing;
using RespLru.Text;
using RespLru.Values;

namespace RespLru;

/// <summary>
/// Reads a server's data as UTF-8 text, for assertions. A read is not a use of the key, and no statistic counts it.
/// </summary>
public sealed class DataView
{
    private readonly ServerThread _server;

    internal DataView(ServerThread server) => _server = server;

    /// <summary>A key's string, or null if the key is missing.</summary>
    /// <exception cref="ErrorReplyException">The key holds another type.</exception>
    public string? GetString(string key, int database = 0) => Read(key, database, (data, name) =>
        data.Open(name, Access.Peek) is { Exists: true } entry ? Encoding.UTF8.GetString(entry.Text) : null);

    /// <summary>The time that a key has left, or null if it is missing or never expires.</summary>
    public TimeSpan? GetTimeToLive(string key, int database = 0) => Read<TimeSpan?>(key, database, (data, name) =>
    {
        long expiresAt = data.Open(name, Access.Peek).ExpiresAt;
        long mostMilliseconds = TimeSpan.MaxValue.Ticks / TimeSpan.TicksPerMillisecond;
        return expiresAt == Value.Never
            ? null
            : TimeSpan.FromMilliseconds(Math.Clamp(expiresAt - data.Keyspace.Now, 0, mostMilliseconds));
    });

    /// <summary>A hash's fields in ordinal order; none if the key is missing.</summary>
    /// <exception cref="ErrorReplyException">The key holds another type.</exception>
    public IReadOnlyDictionary<string, string> GetHash(string key, int database = 0) =>
        Read(key, database, (data, name) =>
        {
            SortedDictionary<string, string> fields = new(StringComparer.Ordinal);
            if (data.Read<HashValue>(name, Access.Peek) is { } hash)
            {
                foreach (HashEntry field in hash)
                {
                    fields[Encoding.UTF8.GetString(field.Field)] = Encoding.UTF8.GetString(field.Value);
                }
            }

            return fields;
        });

    /// <summary>The keys that match a pattern as KEYS takes it, in the order of their bytes.</summary>
    public IReadOnlyList<string> GetKeys(string pattern = "*", int database = 0)
    {
        ArgumentNullException.ThrowIfNull(pattern);
        return Read(pattern, database, (data, glob) => KeyspaceDump.SortedKeys(data)
            .FindAll(key => glob is [(byte)'*'] || Glob.IsMatch(glob, key)).ConvertAll(Encoding.UTF8.GetString));
    }

    /// <summary>
    /// One line for each key of every database, with its type, value and time left, for a failure message. Long values
    /// are cut short.
    /// </summary>
    public string Dump(int maxKeys = 100)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(maxKeys);
        return Read(keyspace => KeyspaceDump.Of(keyspace, maxKeys));
    }

    private T Read<T>(string key, int database, Func<Database, byte[], T> read)
    {
        ArgumentNullException.ThrowIfNull(key);
        ArgumentOutOfRangeException.ThrowIfNegative(database);
        return Read(keyspace =>
        {
            ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(database, keyspace.DatabaseCount);
            return read(keyspace[database], Encoding.UTF8.GetBytes(key));
        });
    }

    private T Read<T>(Func<Keyspace, T> read) => _server.Invoke(parts =>
    {
        try
        {
            parts.Dispatcher.RefreshTime();
            return read(parts.Keyspace);
        }
        catch (WrongKindException)
        {
            throw new ErrorReplyException(Errors.WrongTypeText);
        }
        finally
        {
            parts.Keyspace.EndCommand();
        }
    });
}
