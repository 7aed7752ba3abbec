using System.Runtime.CompilerServices;
using RespLru.Values;

namespace RespLru.Storage;

/// <summary>
/// A key that has been looked up, present or not. Every write takes the event that it is announced as.
/// </summary>
/// <remarks>It goes stale, with the spans that it gave, when the same key is written through anything else.</remarks>
internal ref struct Entry(Database database, ReadOnlySpan<byte> key, uint hash, Record record)
{
    private readonly Database _database = database;
    private readonly uint _hash = hash;

    public ReadOnlySpan<byte> Key { get; } = key;

    /// <summary>For the storage engine alone. The server uses the members below.</summary>
    public Record Record { get; private set; } = record;

    public readonly bool Exists => Record.Exists;

    /// <summary>The kind of an existing key.</summary>
    public readonly ValueKind Kind => Record.Kind;

    /// <summary>In Unix milliseconds; <see cref="Value.Never"/> for a key with no expiry, or none at all.</summary>
    public readonly long ExpiresAt => Exists ? Record.ExpiresAt : Value.Never;

    /// <summary>What an existing key holds, of any kind.</summary>
    public readonly Contents Contents => Store.ContentsOf(Record);

    /// <summary>The string, or no bytes for a missing key.</summary>
    /// <exception cref="WrongKindException">The key holds a collection.</exception>
    public readonly ReadOnlySpan<byte> Text
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => !Exists ? default : Record.HoldsText ? Record.Payload : LongText;
    }

    /// <summary>True for an existing string that has been changed in place.</summary>
    public readonly bool WasEdited => Record.Has(RecordBits.Edited);

    /// <summary>The bytes that an existing key and its value count for.</summary>
    public readonly long MemoryUsage => Store.SizeOf(Record);

    /// <summary>A number that no other key has at this moment, which DEBUG OBJECT shows as an address.</summary>
    public readonly uint Address => Record.Handle;

    /// <summary>When an existing key was last used, by <see cref="Keyspace.UseClock"/>.</summary>
    public readonly uint LastUsed => Record.LastUsed;

    public readonly long IdleSeconds => Store.IdleSeconds(Record);

    /// <summary>An existing key's count of uses, or null under a policy that keeps none.</summary>
    public readonly long? Frequency => Store.Policy.Frequency(Record.Handle);

    private readonly ReadOnlySpan<byte> LongText =>
        Kind == ValueKind.String ? Store.TextOf(Record) : throw new WrongKindException();

    private readonly ValueKind? KindIfAny => Exists ? Kind : null;

    private readonly Keyspace Keyspace => _database.Keyspace;

    private readonly RecordStore Store => Keyspace.Store;

    /// <summary>The collection of an existing key, to read until the command ends.</summary>
    public readonly Value Collection() => Keyspace.Lender.Lend(Record);

    /// <summary>As <see cref="Collection"/>, without the members that a replica hides. Null if it hides all.</summary>
    public readonly Value? VisibleCollection() =>
        Collection() is var value && (!Keyspace.Expirer.OnlyHides || value.HideDueMembers(Keyspace.ExpiredThrough))
            ? value
            : null;

    /// <summary>The collection of an existing key, to change and then <see cref="Save"/>.</summary>
    public readonly Value EditCollection()
    {
        PrepareToEditCollection(Keyspace.Evictor.MostGrowth);
        return Keyspace.Lender.LendForWriting(Record, _hash);
    }

    /// <summary>
    /// A change in place, or to two keys, cannot be taken back, so its memory is secured before it starts.
    /// </summary>
    /// <exception cref="NoRoomException">The system has no memory.</exception>
    public readonly void PrepareToEditCollection(long growth)
    {
        if (Store.BlocksOf(Record) is { Exists: true } blocks)
        {
            blocks.Reserve(growth);
        }
        else
        {
            Store.Pages.Reserve(growth);
        }

        Store.BeforeChange(Record);
    }

    /// <summary>Replaces whatever the key holds, within the limits.</summary>
    /// <exception cref="NoRoomException">It cannot fit.</exception>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Set(scoped Contents contents, long expiresAt, KeyEvent keyEvent)
    {
        RequireRoom(contents.PayloadLength, contents.Blocks.Bytes);
        Put(contents, expiresAt);
        Announce(keyEvent);
    }

    /// <summary>
    /// As <see cref="Set"/>, for contents that owe nothing to the old: SET gives those, and INCR does not.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Overwrite(scoped Contents contents, long expiresAt, KeyEvent keyEvent)
    {
        RequireRoom(contents.PayloadLength, contents.Blocks.Bytes);
        PutOver(contents, expiresAt);
        Announce(keyEvent);
    }

    /// <summary>As <see cref="Put"/>, but announces that an existing value was overwritten.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void PutOver(scoped Contents contents, long expiresAt)
    {
        ValueKind? old = KindIfAny;
        Put(contents, expiresAt);
        AnnounceOverwrite(old);
    }

    /// <summary>
    /// As <see cref="Set"/>, but an existing key starts afresh, as a new one: COPY and RESTORE do that.
    /// </summary>
    public void Replace(scoped Contents contents, long expiresAt, KeyEvent keyEvent)
    {
        RequireRoom(contents.PayloadLength, contents.Blocks.Bytes);
        Store.Pages.Reserve(Evictor.Footprint(Key.Length, contents.PayloadLength));
        ValueKind? old = KindIfAny;
        Discard();
        Put(contents, expiresAt);
        Announce(keyEvent);
        AnnounceOverwrite(old);
    }

    /// <inheritdoc cref="Set"/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void SetString(scoped ReadOnlySpan<byte> text, long expiresAt, KeyEvent keyEvent) =>
        Set(Contents.OfString(text), expiresAt, keyEvent);

    /// <summary>
    /// The string to change in place, created or padded with zeros up to <paramref name="minLength"/>. Call
    /// <see cref="Announce"/> if it was changed, created or padded.
    /// </summary>
    /// <exception cref="NoRoomException">It cannot fit.</exception>
    public Span<byte> EditString(int minLength)
    {
        int oldLength = Text.Length;
        if (Math.Max(minLength, oldLength) > Contents.MaxInlineStringBytes)
        {
            return EditLongString(oldLength, Math.Max(minLength, oldLength));
        }

        if (!Exists)
        {
            RequireRoom(minLength, 0);
            Insert(minLength, roomForTrailer: false);
        }
        else if (minLength > oldLength)
        {
            RequireRoom(minLength, 0);
            Store.BeforeChange(Record);
            Record = Store.Resize(Record, _hash, minLength, ExpiresAt);
        }
        else
        {
            Store.BeforeChange(Record);
        }

        Keyspace.Evictor.NoteWritten(Record, _hash);
        Record.Set(RecordBits.Edited, true);
        Record.Payload[oldLength..].Clear();
        return Record.Payload;
    }

    /// <summary>Stores a changed or new collection and keeps the key's expiry. An empty one deletes the key.</summary>
    public void Save(Value value, KeyEvent keyEvent)
    {
        if (value.IsEmpty)
        {
            if (Exists)
            {
                Announce(keyEvent);
                Delete(KeyEvent.Del);
            }
        }
        else if (IsStoredAs(value))
        {
            Store.BeforeChange(Record);
            Keyspace.Evictor.NoteWritten(Record, _hash);
            Announce(keyEvent);
        }
        else if (Exists)
        {
            Put(Contents.Of(value), ExpiresAt);
            Announce(keyEvent);
        }
        else
        {
            Set(Contents.Of(value), Value.Never, keyEvent);
        }
    }

    /// <summary>Sets the expiry of an existing key, or removes it with <see cref="Value.Never"/>.</summary>
    public void SetExpiry(long expiresAt, KeyEvent keyEvent)
    {
        Store.BeforeChange(Record);
        Record = Store.Resize(Record, _hash, Record.Payload.Length, expiresAt);
        Keyspace.Evictor.NoteWritten(Record, _hash);
        Announce(keyEvent);
    }

    /// <summary>Deletes the key, and tells whether it existed.</summary>
    public bool Delete(KeyEvent keyEvent)
    {
        if (Keyspace.SamplerFeed is { } feed && keyEvent != KeyEvent.Expired)
        {
            feed.Deleted(_database.Table, Key, _hash);
        }

        if (!Exists)
        {
            return false;
        }

        // Announced first, since the key's bytes may be the record's own.
        Keyspace.AnnounceChange(_database, Key, keyEvent);
        Discard();
        return true;
    }

    /// <summary>Hands an existing key's contents and expiry to another, in its place, and deletes it.</summary>
    /// <exception cref="NoRoomException">It could never fit under a longer name.</exception>
    public void MoveTo(scoped ref Entry target, KeyEvent leaving, KeyEvent arriving)
    {
        Contents contents = Contents;
        if (target.Key.Length > Key.Length)
        {
            long bytes = Evictor.Footprint(target.Key.Length, contents.PayloadLength) + contents.Blocks.Bytes;
            Keyspace.Evictor.Require(1, 0, bytes);
        }

        Store.Pages.Reserve(Evictor.Footprint(target.Key.Length, contents.PayloadLength));
        ValueKind? old = target.KindIfAny;
        target.Discard();
        target.Put(contents, ExpiresAt);
        Delete(leaving);
        target.Announce(arriving);
        target.AnnounceOverwrite(old);
    }

    /// <summary>Makes a change to the key known: to the listeners, the policy and the sampler.</summary>
    public readonly void Announce(KeyEvent keyEvent)
    {
        if (Store.PolicyFollowsChanges && Exists)
        {
            Store.AfterChange(Record);
        }

        if (Keyspace.SamplerFeed is { } feed && Exists)
        {
            feed.Changed(Record, _hash);
        }

        Keyspace.AnnounceChange(_database, Key, keyEvent);
    }

    /// <summary>
    /// Stores contents with no check of the limits and no event but <c>new</c>: for loading and moving.
    /// </summary>
    public void Put(scoped Contents contents, long expiresAt)
    {
        if (contents.IsLongString)
        {
            PutLongString(contents.Bytes, expiresAt);
            return;
        }

        if (Exists)
        {
            Store.BeforeChange(Record);
        }
        else
        {
            Insert(contents.PayloadLength, Math.Min(expiresAt, contents.NextMemberExpiry) != Value.Never);
        }

        Record = Store.Write(Record, _hash, contents, expiresAt);
        Keyspace.Evictor.NoteWritten(Record, _hash);
    }

    /// <summary>Removes the key, if it exists, with no event: for one that is about to be replaced.</summary>
    public void Discard()
    {
        if (Exists)
        {
            Store.Remove(Record, _hash);
            Record = default;
        }
    }

    /// <summary>This key, or a missing one if it is due to expire: for an entry opened as it is stored.</summary>
    public readonly Entry UnlessExpired()
    {
        Record live =
            Exists && Record.Has(RecordBits.HasTrailer) ? Keyspace.Expirer.ExpireIfDue(Record, _hash) : Record;
        return new Entry(_database, live.Exists ? live.Key : default, _hash, live);
    }

    /// <summary>Gives a key that has just been stored what was known of its use.</summary>
    public readonly void RestoreUsage(ulong idleSeconds, byte? frequency)
    {
        Record record = Record;
        record.LastUsed = (Store.Clock - (uint)Math.Min(idleSeconds, Record.ClockMask / 2)) & Record.ClockMask;
        if (frequency is not null)
        {
            Store.Policy.SetFrequency(record.Handle, frequency.Value);
        }
    }

    /// <summary>True when the value was changed in the record's own blocks, and the record needs no change.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly bool IsStoredAs(Value value) =>
        Exists && value.Blocks.Exists && value.Blocks.Handle == Store.BlocksOf(Record).Handle
        && !(Record.Has(RecordBits.HasTrailer) && Record.Trailer.HasExpiringMembers)
        && value.NextMemberExpiry == Value.Never;

    // Writing over the old string spares the system the mapping of fresh memory for each SET.
    private void PutLongString(scoped ReadOnlySpan<byte> text, long expiresAt)
    {
        ValueBlocks blocks = default;
        if (Exists && Kind == ValueKind.String)
        {
            Store.BeforeChange(Record);
            blocks = Store.BlocksOf(Record);
        }

        if (!blocks.Exists || !blocks.CanReuse(BlockId.Root, text.Length))
        {
            blocks = Store.Blocks.CreateWithRoot(text.Length);
        }

        Put(Contents.OfBlocks(ValueKind.String, blocks), expiresAt);
        text.CopyTo(blocks.Resize(BlockId.Root, text.Length));
    }

    private Span<byte> EditLongString(int oldLength, int length)
    {
        if (length > oldLength)
        {
            RequireRoom(length, 0);
        }

        ValueBlocks blocks = Exists ? Store.BlocksOf(Record) : default;
        if (blocks.Exists)
        {
            Store.BeforeChange(Record);
            Keyspace.Evictor.NoteWritten(Record, _hash);
        }
        else
        {
            blocks = Store.Blocks.Create();
            Text.CopyTo(blocks.Edit(blocks.Allocate(length)));
            Put(Contents.OfBlocks(ValueKind.String, blocks), ExpiresAt);
        }

        Span<byte> text = blocks.Resize(BlockId.Root, length);
        Record.Set(RecordBits.Edited, true);
        return text;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly void AnnounceOverwrite(ValueKind? old)
    {
        if (old is { } kind && Keyspace.AnnouncesOverwrites)
        {
            Keyspace.Announce(_database, Key, KeyEvent.Overwritten);
            if (kind != Kind)
            {
                Keyspace.Announce(_database, Key, KeyEvent.TypeChanged);
            }
        }
    }

    private void Insert(int payloadLength, bool roomForTrailer)
    {
        Record = Store.Insert(_database.Table, _hash, Key, payloadLength, roomForTrailer);
        Keyspace.Announce(_database, Key, KeyEvent.New);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly void RequireRoom(int payloadLength, long blockBytes)
    {
        if (Keyspace.Evictor.HasLimits)
        {
            Keyspace.Evictor.Require(1, Exists ? 0 : 1, Evictor.Footprint(Key.Length, payloadLength) + blockBytes);
        }
    }
}
