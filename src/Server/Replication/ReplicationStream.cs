using System.Globalization;
using RespLru.Engine;
using RespLru.Network;
using RespLru.Platform;

namespace RespLru.Replication;

/// <summary>A moment in the life of the data. Two servers that are at the same one hold the same data.</summary>
internal readonly record struct ReplicationPosition(string Id, long Offset);

/// <summary>The history of the data, as bytes for replicas: a primary's effects, or what a replica was sent.</summary>
/// <remarks>
/// A random ID names a history, and an offset names a moment in it. A promoted replica starts a branch with a new ID,
/// and remembers the old ID and where it branched. So the other replicas can go on from any moment up to that one,
/// while the old primary cannot if it took writes that nobody else saw.
/// </remarks>
internal sealed class ReplicationStream(ConnectionServices services, EffectStream effects)
{
    public const int IdLength = 40;

    private const string IdNote = "repl-id";
    private const string OffsetNote = "repl-offset";
    private const string DatabaseNote = "repl-stream-db";

    private EffectFeed? _feed;
    private Action? _flush;
    private string? _id;
    private bool _isFlushDue;
    private bool _wantsAcknowledgements;

    /// <summary>The backlog has more bytes.</summary>
    public event Action? Grew;

    /// <summary>The ID has changed. Replicas must connect again to learn the new one.</summary>
    public event Action? Renamed;

    public Backlog Backlog { get; } = new(services.Buffers);

    public string Id => _id ??= SecureRandom.Hex(IdLength);

    /// <summary>The end of the history that this one branched from, if it did.</summary>
    public ReplicationPosition? Origin { get; private set; }

    /// <summary>False while there is no history: the data changes, but the offset does not.</summary>
    public bool IsKept { get; private set; }

    /// <summary>True on a primary that keeps a history.</summary>
    public bool IsPublishing => _feed is not null;

    public long Offset => Backlog.End + (_feed?.Output.Length ?? 0);

    public ReplicationPosition Position => new(Id, Offset);

    /// <summary>The database that the primary's commands have selected, as of <see cref="Offset"/>.</summary>
    public int Database { get; private set; }

    /// <summary>The database that a snapshot's notes say was selected, or 0.</summary>
    public static int DatabaseIn(IReadOnlyDictionary<string, string> notes) =>
        (int)Math.Clamp(NumberIn(notes, DatabaseNote) ?? 0, 0, int.MaxValue);

    /// <summary>Where a snapshot's notes say that it was taken, if they do.</summary>
    public static ReplicationPosition? PositionIn(IReadOnlyDictionary<string, string> notes) =>
        notes.TryGetValue(IdNote, out string? id) && IsId(id) && NumberIn(notes, OffsetNote) is { } offset
            ? new ReplicationPosition(id, offset)
            : null;

    public static bool IsId(string text) => text.Length == IdLength && text.All(char.IsAsciiLetterOrDigit);

    /// <summary>Whether the data has been through a moment.</summary>
    public bool HasReached(ReplicationPosition position) =>
        IsKept && (position.Id == Id ? position.Offset <= Offset
            : Origin is { } origin && position.Id == origin.Id && position.Offset <= origin.Offset);

    /// <summary>Whether the backlog has all that a replica at this position lacks.</summary>
    public bool CanContinueFrom(ReplicationPosition position) =>
        HasReached(position) && position.Offset >= Backlog.Start;

    /// <summary>The notes for a snapshot of this moment, from which a replica can follow the stream.</summary>
    public IEnumerable<(string Name, string Text)> Mark()
    {
        // Half-way through a transaction, the data is ahead of the offset.
        if (!IsKept || services.Dispatcher.IsNested)
        {
            return [];
        }

        _feed?.ForgetDatabase();
        return
        [
            (DatabaseNote, Database.ToString(CultureInfo.InvariantCulture)),
            (IdNote, Id),
            (OffsetNote, Offset.ToString(CultureInfo.InvariantCulture)),
        ];
    }

    /// <summary>Has this server's own effects make up the stream from now on. Call it between commands.</summary>
    public void StartPublishing()
    {
        IsKept = true;
        if (_feed is null)
        {
            effects.Attach(_feed = new EffectFeed(EffectTargets.Replicas, services.Buffers, NoteEffects));
        }
    }

    public void StopPublishing()
    {
        // A last question would put this server ahead of the replica that it is handing over to.
        _wantsAcknowledgements = false;
        Flush();
        if (_feed is not null)
        {
            effects.Detach(_feed);
            _feed = null;
        }
    }

    /// <summary>Adds whole commands and transactions from the primary, byte for byte.</summary>
    public void Relay(ReadOnlySpan<byte> bytes, int database)
    {
        Database = database;
        Backlog.Append(bytes);
        Grew?.Invoke();
    }

    public void Ping()
    {
        _feed?.Output.Write("*1\r\n$4\r\nPING\r\n"u8);
        FlushSoon();
    }

    /// <summary>Asks every replica how far it has come, once in this turn and after the turn's writes.</summary>
    public void RequestAcknowledgements()
    {
        _wantsAcknowledgements = true;
        FlushSoon();
    }

    /// <summary>Goes on under another ID: a new one for a promotion, or that of a primary that was promoted.</summary>
    public void Branch(string? id = null)
    {
        Origin = IsKept ? Position : null;
        _id = id;
        Renamed?.Invoke();
    }

    /// <summary>Takes up another server's history, at the moment of a snapshot that has just been loaded.</summary>
    public void Adopt(ReplicationPosition position, int database)
    {
        Forget();
        (_id, Database, IsKept) = (position.Id, database, true);
        Backlog.Restart(position.Offset);
    }

    /// <summary>Gives up the history, so that the next sync in either direction is a full one.</summary>
    public void Forget()
    {
        _feed?.Output.Clear();
        if (_feed is not null)
        {
            effects.Detach(_feed);
        }

        (_feed, _id, Origin, IsKept) = (null, null, null, false);
        Backlog.Restart(Backlog.End);
        Renamed?.Invoke();
    }

    /// <summary>Moves the effects that have gathered to the backlog, and so to the replicas.</summary>
    public void Flush()
    {
        if (_wantsAcknowledgements)
        {
            _feed?.Output.Write("*3\r\n$8\r\nREPLCONF\r\n$6\r\nGETACK\r\n$1\r\n*\r\n"u8);
        }

        _isFlushDue = _wantsAcknowledgements = false;
        if (_feed is { HasGap: true })
        {
            Forget();
        }
        else if (_feed is { Output: { Length: > 0 } gathered })
        {
            Backlog.Append(gathered.Pending);
            gathered.Clear();
            Grew?.Invoke();
        }
    }

    private static long? NumberIn(IReadOnlyDictionary<string, string> notes, string name) =>
        long.TryParse(notes.GetValueOrDefault(name), NumberStyles.None, CultureInfo.InvariantCulture, out long number)
            ? number
            : null;

    private void NoteEffects()
    {
        services.Dispatcher.CurrentClient?.ReplicationOffset = Offset;
        FlushSoon();
    }

    // Once a turn, so that a command pays only for writing its effect.
    private void FlushSoon()
    {
        if (!_isFlushDue)
        {
            _isFlushDue = true;
            services.Loop.Defer(_flush ??= Flush);
        }
    }
}
