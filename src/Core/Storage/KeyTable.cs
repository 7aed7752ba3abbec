using RespLru.Values;

namespace RespLru.Storage;

/// <summary>The keys of one database. Records name their table, not their database, so that SWAPDB is O(1).</summary>
internal sealed class KeyTable(int id, Database database, KeyIndex index)
{
    // The sum of the expiry times, as the sums of their two halves. With an Int128 field here, no method that uses a
    // table could be precompiled.
    private long _upperHalves;
    private long _lowerHalves;

    public int Id => id;

    public Database Database { get; set; } = database;

    public KeyIndex Index { get; } = index;

    /// <summary>The keys that have an expiry time.</summary>
    public int ExpiringKeys { get; private set; }

    /// <summary>The keys with members that have expiry times of their own.</summary>
    public int KeysWithExpiringMembers { get; private set; }

    /// <summary>The mean expiry time of <see cref="ExpiringKeys"/>, or 0.</summary>
    public long MeanExpiry =>
        ExpiringKeys == 0 ? 0 : (long)((((Int128)_upperHalves << 32) + _lowerHalves) / ExpiringKeys);

    /// <summary>Counts a trailer in (+1) or out (-1).</summary>
    public void Tally(RecordTrailer trailer, int sign)
    {
        KeysWithExpiringMembers += trailer.HasExpiringMembers ? sign : 0;
        if (trailer.ExpiresAt != Value.Never)
        {
            ExpiringKeys += sign;
            AddToSum(trailer.ExpiresAt, sign);
        }
    }

    /// <summary>Changes an expiry time, but neither gives a key one nor takes it away.</summary>
    public void MoveExpiry(ref RecordTrailer trailer, long expiresAt)
    {
        AddToSum(trailer.ExpiresAt, -1);
        AddToSum(expiresAt, 1);
        trailer.ExpiresAt = expiresAt;
    }

    public void Clear()
    {
        Index.Forget();
        ExpiringKeys = 0;
        KeysWithExpiringMembers = 0;
        _upperHalves = _lowerHalves = 0;
    }

    private void AddToSum(long expiresAt, long sign)
    {
        _upperHalves += sign * (expiresAt >> 32);
        _lowerHalves += sign * (uint)expiresAt;
    }
}
