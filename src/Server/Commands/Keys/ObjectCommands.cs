using RespLru.Engine;
using RespLru.Eviction;
using RespLru.Storage;
using RespLru.Text;
using RespLru.Values;

namespace RespLru.Commands.Keys;

/// <summary>OBJECT: facts about how a key is held. Asking is not a use.</summary>
internal static class ObjectCommands
{
    private const int MaxEmbeddedStringBytes = 44;

    private const string SwitchNote =
        " Please note that when switching between policies at runtime LRU and LFU data will take some time to adjust.";

    private delegate void Describe(CommandContext context, Entry entry);

    public static CommandFamily Family => new("generic", AclCategories.Keyspace,
    [
        Command.Container("object", "2.2.3", "Tells how a key is held."),
        Subcommand("encoding", "2.2.3", "Names the encoding that Redis would use for a key's value.",
            (context, entry) => context.Reply.Bulk(EncodingOf(entry))),
        Subcommand("freq", "4.0.0", "Gives a key's use count, under an LFU policy.", Frequency),
        Subcommand("idletime", "2.2.3", "Gives the seconds since a key was last used.", IdleTime),
        Subcommand("refcount", "2.2.3", "Gives 1, since no value is shared.", (context, _) => context.Reply.Integer(1)),
    ]);

    public static string EncodingOf(Entry entry) =>
        entry.Kind != ValueKind.String ? entry.Collection().EncodingName
        : entry.WasEdited || entry.Text.Length > MaxEmbeddedStringBytes ? "raw"
        : IntegerText.TryParse(entry.Text, out _) ? "int"
        : "embstr";

    private static Command Subcommand(string name, string since, string summary, Describe describe) =>
        new("object|" + name, since, 3, CommandTraits.ReadOnly, KeySpec.KeyRange(2, 2, KeyUse.ReadsOnly), "key",
            summary, context =>
        {
            Entry entry = context.Database.Open(context[2], Access.Inspect);
            if (entry.Exists)
            {
                describe(context, entry);
            }
            else
            {
                context.Reply.Null();
            }
        });

    private static void Frequency(CommandContext context, Entry entry) => context.Reply.Integer(
        entry.Frequency
        ?? throw new CommandException(
            "ERR An LFU maxmemory policy is not selected, access frequency not tracked." + SwitchNote));

    private static void IdleTime(CommandContext context, Entry entry) => context.Reply.Integer(
        context.Keyspace.Policy is MaxMemoryPolicy.AllKeysLfu or MaxMemoryPolicy.VolatileLfu
            ? throw new CommandException("ERR An LFU maxmemory policy is selected, idle time not tracked." + SwitchNote)
            : entry.IdleSeconds);
}
