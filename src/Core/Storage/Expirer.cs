using RespLru.Values;

namespace RespLru.Storage;

/// <summary>
/// Removes keys and members whose time has come: when they are looked up, and in slices without that.
/// </summary>
internal sealed class Expirer(Keyspace keyspace, RecordStore store)
{
    private readonly ValueViews _views = new(store);
    private int _memberListeners;

    /// <summary>False leaves expiry to lookups alone.</summary>
    public bool IsActive { get; set; } = true;

    /// <summary>True on a replica: what is due looks missing, but stays until the primary deletes it.</summary>
    public bool OnlyHides { get; set; }

    /// <summary>True while a key that is due is hidden, and not deleted.</summary>
    public bool KeepsDueKeys => OnlyHides || keyspace.IsFrozen;

    /// <summary>
    /// The members that a <see cref="KeyEvent.MembersExpired"/> is about. Null unless a listener has asked for them.
    /// </summary>
    public List<byte[]>? ExpiredMembers { get; private set; }

    /// <summary>The earliest deadline that <see cref="ExpireSome"/> would act on.</summary>
    public long NextDeadline => IsActive && !KeepsDueKeys ? store.Deadlines.FirstDue : Value.Never;

    /// <summary>How many keys have ever been given a deadline.</summary>
    public long DeadlinesAdded => store.Deadlines.AddedCount;

    public bool HasDue => keyspace.IsDue(NextDeadline);

    /// <summary>Asks for <see cref="ExpiredMembers"/>, or takes back an earlier request.</summary>
    public void ListExpiredMembers(bool isWanted)
    {
        _memberListeners += isWanted ? 1 : -1;
        ExpiredMembers = _memberListeners > 0 ? [] : null;
    }

    /// <summary>The record, perhaps moved, or none if the key has expired.</summary>
    public Record ExpireIfDue(Record record, uint hash)
    {
        if (keyspace.IsDue(record.Trailer.ExpiresAt))
        {
            if (!KeepsDueKeys)
            {
                ExpireKey(record, hash);
            }

            return default;
        }

        return record.Trailer.HasExpiringMembers && !OnlyHides && keyspace.IsDue(store.Deadlines.DueOf(record))
            ? ExpireMembers(record, hash, int.MaxValue, out _)
            : record;
    }

    /// <summary>Expires up to <paramref name="limit"/> keys and members, soonest first.</summary>
    /// <returns>False when it has to wait, because removing a member needs memory that the system refuses.</returns>
    public bool ExpireSome(int limit)
    {
        while (limit > 0 && HasDue)
        {
            Record record = store.Deadlines.First;
            int expired = 1;
            if (keyspace.IsDue(record.ExpiresAt))
            {
                ExpireKey(record, store.Hash(record.Key));
                keyspace.Stats.ExpiredKeysUnasked++;
            }
            else
            {
                try
                {
                    ExpireMembers(record, store.Hash(record.Key), limit, out expired);
                    keyspace.Stats.ExpiredMembersUnasked += expired;
                }
                catch (NoRoomException)
                {
                    return false;
                }
            }

            limit -= Math.Max(1, expired);
        }

        return true;
    }

    private void ExpireKey(Record record, uint hash)
    {
        keyspace.Stats.ExpiredKeys++;
        new Entry(store.TableOf(record).Database, record.Key, hash, record).Delete(KeyEvent.Expired);
    }

    private Record ExpireMembers(Record record, uint hash, int limit, out int expired)
    {
        // The key is copied because saving may move the record.
        var entry = new Entry(store.TableOf(record).Database, record.Key.ToArray(), hash, record);
        entry.PrepareToEditCollection(growth: 0);
        Value value = _views.Of(record);
        expired = value.ExpireMembers(keyspace.ExpiredThrough, limit, ExpiredMembers);
        keyspace.Stats.ExpiredMembers += expired;
        entry.Save(value, expired > 0 ? KeyEvent.MembersExpired : KeyEvent.Bookkeeping);
        ExpiredMembers?.Clear();
        return entry.Record;
    }
}
