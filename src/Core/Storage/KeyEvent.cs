namespace RespLru.Storage;

/// <summary>Something that happened to a key. A command family declares its own beside its handlers.</summary>
/// <param name="name">The name in keyspace notifications.</param>
/// <param name="eventClass">The notification class.</param>
/// <param name="modifiesKey">False for what breaks no WATCH and invalidates no client's cache.</param>
internal sealed class KeyEvent(string name, KeyEventClass eventClass, bool modifiesKey = true)
{
    public static readonly KeyEvent Del = new("del", KeyEventClass.Generic);
    public static readonly KeyEvent Expire = new("expire", KeyEventClass.Generic) { WakesWaiters = false };
    public static readonly KeyEvent Persist = new("persist", KeyEventClass.Generic) { WakesWaiters = false };
    public static readonly KeyEvent Expired = new("expired", KeyEventClass.Expired);
    public static readonly KeyEvent MembersExpired = new("hexpired", KeyEventClass.Hash);
    public static readonly KeyEvent Evicted = new("evicted", KeyEventClass.Evicted);
    public static readonly KeyEvent New = new("new", KeyEventClass.New, modifiesKey: false);
    public static readonly KeyEvent Miss = new("keymiss", KeyEventClass.KeyMiss, modifiesKey: false);
    public static readonly KeyEvent Overwritten = new("overwritten", KeyEventClass.Overwritten, modifiesKey: false);
    public static readonly KeyEvent TypeChanged = new("type_changed", KeyEventClass.TypeChanged, modifiesKey: false);

    /// <summary>A change that has no notification.</summary>
    public static readonly KeyEvent Unannounced = new("", KeyEventClass.None);

    /// <summary>
    /// A change to be stored and saved that clients do not hear of, such as a stream's acknowledgement.
    /// </summary>
    public static readonly KeyEvent Bookkeeping = new("", KeyEventClass.None, modifiesKey: false);

    public string Name => name;

    public KeyEventClass Class => eventClass;

    public bool ModifiesKey { get; } = modifiesKey;

    /// <summary>
    /// Whether clients that are blocked on the key try again. A needless try can show: XREADGROUP's resets its
    /// consumer's idle time, or makes a deleted consumer again.
    /// </summary>
    public bool WakesWaiters { get; init; } = modifiesKey;
}
