using RespLru.Protocol;

namespace RespLru.Engine;

/// <summary>One reader's copy of the <see cref="EffectStream"/>, as RESP commands that wait in a buffer.</summary>
/// <param name="target">The effects that it wants.</param>
/// <param name="buffers">Where the buffer comes from.</param>
/// <param name="written">
/// Hears that <see cref="Output"/> has grown by whole commands and transactions. It must not touch the keyspace.
/// </param>
internal sealed class EffectFeed(EffectTargets target, BufferPool buffers, Action written)
{
    private const int NoDatabase = -1;

    private int _database = NoDatabase;

    public EffectTargets Target => target;

    public ReplyWriter Writer { get; } = new(buffers);

    /// <summary>What the reader has not consumed yet.</summary>
    public OutputBuffer Output => Writer.Output;

    /// <summary>
    /// True once effects were lost because more than a buffer's 2 GB waited. The reader must start again from a
    /// snapshot, with a new feed.
    /// </summary>
    public bool HasGap { get; private set; }

    /// <summary>Has the next effect start with SELECT, as it must for a new file or a new replica.</summary>
    public void ForgetDatabase() => _database = NoDatabase;

    public void Select(int database)
    {
        if (database != _database)
        {
            _database = database;
            Writer.Array(2);
            Writer.Bulk("SELECT"u8);
            Writer.Bulk(database);
        }
    }

    public void Written(bool isWhole)
    {
        HasGap |= !isWhole || Output.HasOverflowed;
        written();
    }
}
