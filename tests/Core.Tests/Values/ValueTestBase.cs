using RespLru.Storage;
using RespLru.Values;

namespace RespLru.Core.Tests.Values;

/// <summary>Gives a test values that can grow into blocks, and frees them afterwards.</summary>
public abstract class ValueTestBase : IDisposable
{
    private readonly Keyspace _keyspace = new(databaseCount: 1);

    public void Dispose()
    {
        _keyspace.Dispose();
        GC.SuppressFinalize(this);
    }

    private protected T New<T>()
        where T : Value, IValueOfKind => _keyspace[0].NewValue<T>();

    /// <summary>Audits a value, and copies it as the keyspace would.</summary>
    private protected T Reloaded<T>(T value)
        where T : Value, IValueOfKind
    {
        if (value.Blocks.Exists)
        {
            BlockAudit.VerifyValue(value.Blocks, value.ListBlocks);
        }

        T copy = New<T>();
        copy.CopyFrom(value);
        return copy;
    }
}
