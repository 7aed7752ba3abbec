using RespLru.Protocol;
using RespLru.Storage;

namespace RespLru.Engine;

/// <summary>
/// Turns what happens to the data into commands that rebuild the same data anywhere, at any later time.
/// </summary>
/// <remarks>
/// <para>
/// A write that changed a key is its own effect, unless its handler names others with <see cref="Name"/>, as one whose
/// result depends on time or chance must. Expiry and eviction give deletions. The effects of a command, a transaction
/// or a script are gathered, and reach the feeds together when it ends.
/// </para>
/// <para>It hooks into the dispatcher and the keyspace only while it has a feed.</para>
/// </remarks>
internal sealed class EffectStream(Keyspace keyspace, Dispatcher dispatcher, BufferPool buffers)
    : IKeyListener, ICommandObserver
{
    private readonly EffectBatch _batch = new(buffers);
    private EffectFeed[] _feeds = [];
    private bool _hasChanged;
    private bool _isNamed;

    public bool IsHeard => _feeds.Length > 0;

    /// <summary>Starts a feed. Call it between commands, or the feed would begin with half a transaction.</summary>
    public void Attach(EffectFeed feed)
    {
        if (!IsHeard)
        {
            keyspace.AddListener(this);
            keyspace.Expirer.ListExpiredMembers(true);
            dispatcher.AddObserver(this);
        }

        _feeds = [.. _feeds, feed];
    }

    public void Detach(EffectFeed feed)
    {
        bool wasHeard = IsHeard;
        _feeds = Array.FindAll(_feeds, other => other != feed);
        if (wasHeard && !IsHeard)
        {
            keyspace.RemoveListener(this);
            keyspace.Expirer.ListExpiredMembers(false);
            dispatcher.RemoveObserver(this);
            _batch.Clear();
        }
    }

    /// <summary>
    /// Begins an effect that stands in place of the running command, or gives null while nobody listens. Add its words
    /// before the next lookup, since that may expire a key. Outside a command, call <see cref="Publish"/> afterwards.
    /// </summary>
    public EffectBatch? Name(int database, EffectTargets targets = EffectTargets.All)
    {
        if (!IsHeard)
        {
            return null;
        }

        _isNamed = true;
        return _batch.Begin(database, targets);
    }

    /// <inheritdoc cref="CommandContext.DeclareNoOtherEffect"/>
    public void SuppressOwn() => _isNamed = true;

    /// <summary>Hands the gathered effects to the feeds, unless a command that may add to them is running.</summary>
    public void Publish()
    {
        if (dispatcher.CurrentClient is null)
        {
            EndBatch();
        }
    }

    public void BeforeCall(CommandContext context) => _hasChanged = _isNamed = false;

    public void AfterCall(CommandContext context)
    {
        if (_hasChanged && !_isNamed && context.Command.Has(CommandTraits.Write | CommandTraits.MayReplicate))
        {
            context.RecordAsSent();
        }

        // EXEC or a script may be running this command, and is not itself an effect.
        _hasChanged = _isNamed = false;
        if (!dispatcher.IsNested)
        {
            EndBatch();
        }
    }

    public void OnKeyEvent(Database database, ReadOnlySpan<byte> key, KeyEvent keyEvent)
    {
        if (keyEvent == KeyEvent.Expired || keyEvent == KeyEvent.Evicted)
        {
            _batch.Begin(database.Number, EffectTargets.All).Add("DEL"u8).Add(key);
            Publish();
        }
        else if (keyEvent == KeyEvent.MembersExpired)
        {
            _batch.Begin(database.Number, EffectTargets.All).Add("HDEL"u8).Add(key);
            keyspace.Expirer.ExpiredMembers!.ForEach(field => _batch.Add(field));
            Publish();
        }
        else
        {
            _hasChanged |= keyEvent != KeyEvent.Miss;
        }
    }

    public void OnFlushing(Database? database) => _hasChanged = true;

    public void OnSwapping(Database first, Database second) => _hasChanged = true;

    private void EndBatch()
    {
        if (!_batch.IsEmpty)
        {
            foreach (EffectFeed feed in _feeds)
            {
                _batch.WriteTo(feed);
            }

            _batch.Clear();
        }
    }
}
