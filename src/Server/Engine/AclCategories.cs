namespace RespLru.Engine;

/// <summary>Redis's categories of commands, in the order in which it lists them.</summary>
[Flags]
internal enum AclCategories
{
    None = 0,
    Keyspace = 1 << 0,
    Read = 1 << 1,
    Write = 1 << 2,
    Set = 1 << 3,
    SortedSet = 1 << 4,
    List = 1 << 5,
    Hash = 1 << 6,
    String = 1 << 7,
    Array = 1 << 8,
    Bitmap = 1 << 9,
    HyperLogLog = 1 << 10,
    Geo = 1 << 11,
    Stream = 1 << 12,
    PubSub = 1 << 13,
    Admin = 1 << 14,
    Fast = 1 << 15,
    Slow = 1 << 16,
    Blocking = 1 << 17,
    Dangerous = 1 << 18,
    Connection = 1 << 19,
    Transaction = 1 << 20,
    Scripting = 1 << 21,
    Json = 1 << 22,
}

/// <summary>Names the categories, and derives those that a command's traits imply.</summary>
internal static class AclCategory
{
    public static AclCategories All => Enum.GetValues<AclCategories>().Aggregate((all, one) => all | one);

    /// <summary>The category of a name in any letter case, or none.</summary>
    public static AclCategories Find(string name) => Array.Find(
        Enum.GetValues<AclCategories>(), one => one.ToString().Equals(name, StringComparison.OrdinalIgnoreCase));

    public static IEnumerable<string> Names(this AclCategories categories) =>
        from one in Enum.GetValues<AclCategories>()
        where (categories & one) != 0
        select one.ToString().ToLowerInvariant();

    public static AclCategories ImpliedBy(CommandTraits traits)
    {
        // A read-only script is judged by the commands that it calls.
        return (traits.HasFlag(CommandTraits.RunsScript) ? 0 : If(CommandTraits.ReadOnly, AclCategories.Read))
            | If(CommandTraits.Write, AclCategories.Write)
            | If(CommandTraits.PubSub, AclCategories.PubSub)
            | If(CommandTraits.Admin, AclCategories.Admin | AclCategories.Dangerous)
            | If(CommandTraits.Blocking, AclCategories.Blocking)
            | (traits.HasFlag(CommandTraits.Fast) ? AclCategories.Fast : AclCategories.Slow);

        AclCategories If(CommandTraits trait, AclCategories categories) => traits.HasFlag(trait) ? categories : 0;
    }
}
