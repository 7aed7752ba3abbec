using RespLru.Storage;

namespace RespLru.Commands.Streams;

/// <summary>
/// What happens to streams. As in Redis, only a change of entries breaks a WATCH or invalidates a cache.
/// </summary>
internal static class StreamEvents
{
    public static readonly KeyEvent Add = new("xadd", KeyEventClass.Stream);
    public static readonly KeyEvent Delete = new("xdel", KeyEventClass.Stream);
    public static readonly KeyEvent Trim = new("xtrim", KeyEventClass.Stream);
    public static readonly KeyEvent SetId = Unmodifying("xsetid");
    public static readonly KeyEvent CreateGroup = Unmodifying("xgroup-create");
    public static readonly KeyEvent SetGroupId = Unmodifying("xgroup-setid");
    public static readonly KeyEvent DestroyGroup = Unmodifying("xgroup-destroy");
    public static readonly KeyEvent CreateConsumer = Unmodifying("xgroup-createconsumer");
    public static readonly KeyEvent DeleteConsumer = Unmodifying("xgroup-delconsumer");

    /// <summary>XGROUP CREATE with MKSTREAM, when it makes the key.</summary>
    public static readonly KeyEvent CreateGroupAndStream = new(CreateGroup.Name, KeyEventClass.Stream);

    /// <summary>True for those of these events that can give a blocked reader entries, or take its group.</summary>
    public static bool WakesReaders(KeyEvent keyEvent) =>
        keyEvent == Add || keyEvent == SetGroupId || keyEvent == DestroyGroup;

    private static KeyEvent Unmodifying(string name) => new(name, KeyEventClass.Stream, modifiesKey: false);
}
