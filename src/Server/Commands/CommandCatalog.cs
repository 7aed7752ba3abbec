namespace RespLru.Commands;

/// <summary>The list of command families. A new family adds one line here.</summary>
internal static class CommandCatalog
{
    public static CommandFamily[] Families() =>
    [
        Strings.StringCommands.Family,
        Strings.CounterCommands.Family,
        Strings.SubstringCommands.Family,
        Strings.LcsCommand.Family,
        Keys.KeyCommands.Family,
        Keys.ExpiryCommands.Family,
        Keys.ObjectCommands.Family,
        Keys.KeySearchCommands.Family,
        Keys.DatabaseCommands.Family,
        Connections.ConnectionCommands.Family,
        Connections.TransactionCommands.Family,
        Testing.TestCommands.Family,
        .. Hashes.HashFamilies.All,
        .. Sets.SetFamilies.All,
        .. Bitmaps.BitmapFamilies.All,
        .. Sorting.SortFamilies.All,
        .. Lists.ListFamilies.All,
        .. SortedSets.SortedSetFamilies.All,
        .. Geo.GeoFamilies.All,
        .. Streams.StreamFamilies.All,
        .. HyperLogLogs.HyperLogLogFamilies.All,
        .. Messaging.MessagingFamilies.All,
        .. Scripts.ScriptFamilies.All,
        .. Saving.SavingFamilies.All,
        .. Config.ConfigFamilies.All,
        .. Operations.OperationFamilies.All,
    ];
}
