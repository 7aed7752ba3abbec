using RespLru.Storage;

namespace RespLru.Commands.Streams;

/// <summary>
/// What happens to streams. As in Redis, only a change of entries breaks a WATCH or invalidates a cache.
/// </summary>
internal static class StreamEvents
{
    public static readonly KeyEvent Add = new("xadd", KeyEventClass.Stream);
    public static readonly KeyEvent Delete = new("xdel", KeyEventClass.Stream) { WakesWaiters = false };
    public static readonly KeyEvent Trim = new("xtrim", KeyEventClass.Stream) { WakesWaiters = false };
    public static readonly KeyEvent SetId = Unmodifying("xsetid");
    public static readonly KeyEvent CreateGroup = Unmodifying("xgroup-create");
    public static readonly KeyEvent SetGroupId = Unmodifying("xgroup-setid", wakesReaders: true);
    public static readonly KeyEvent DestroyGroup = Unmodifying("xgroup-destroy", wakesReaders: true);
    public static readonly KeyEvent CreateConsumer = Unmodifying("xgroup-createconsumer");
    public static readonly KeyEvent DeleteConsumer = Unmodifying("xgroup-delconsumer");

    /// <summary>Pending entries were released or made older, which a reader that waits to claim must hear of.</summary>
    public static readonly KeyEvent MadeClaimable =
        new("", KeyEventClass.None, modifiesKey: false) { WakesWaiters = true };

    /// <summary>XGROUP CREATE with MKSTREAM, when it makes the key.</summary>
    public static readonly KeyEvent CreateGroupAndStream =
        new(CreateGroup.Name, KeyEventClass.Stream) { WakesWaiters = false };

    private static KeyEvent Unmodifying(string name, bool wakesReaders = false) =>
        new(name, KeyEventClass.Stream, modifiesKey: false) { WakesWaiters = wakesReaders };
}
