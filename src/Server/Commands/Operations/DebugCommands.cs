using System.Diagnostics;
using System.Text;
using RespLru.Commands.Keys;
using RespLru.Commands.Strings;
using RespLru.Diagnostics;
using RespLru.Engine;
using RespLru.Persistence;
using RespLru.Protocol;
using RespLru.Storage;
using RespLru.Values;

namespace RespLru.Commands.Operations;

/// <summary>Helpers for testing clients and the server itself.</summary>
internal sealed class DebugCommands(Snapshots snapshots, Func<bool> isStopping)
{
    private const CommandTraits Guarded =
        CommandTraits.Admin | CommandTraits.NoScript | CommandTraits.AnyState | CommandTraits.Debug;

    /// <summary>How often a sleeping server looks whether it has been told to stop.</summary>
    private const int SleepSliceMilliseconds = 20;

    public CommandFamily Family => new("server", AclCategories.None,
    [
        Command.Container("debug", "1.0.0", "Helps tests. It needs enable-debug-command.", Guarded),
        Helper("sleep", 3, "seconds", "Stalls the whole server, in real time.", Sleep),
        Helper("set-active-expire", 3, "<0 | 1>", "Chooses whether keys expire without being looked up.",
            SetActiveExpire),
        Helper("object", 3, "key", "Tells how a key is held.", Describe),
        Helper("digest", 2, "", "Gives a fingerprint of all keys, to compare with another RespLru server's.",
            context => context.Reply.Status(DataDigest.OfAll(context.Keyspace).ToString())),
        Helper("digest-value", -2, "[key [key ...]]", "Gives a fingerprint of each key's value.", DigestValues),
        Helper("populate", -3, "count [prefix [size]]", "Adds the string keys key:0, key:1 and so on.", Populate),
        Helper("reload", -2, "[NOSAVE]", "Saves a snapshot, empties the server and loads the snapshot.", Reload),
        Helper("protocol", 3, "type", "Gives a sample of a RESP3 type.", ProtocolSamples.Write),
        Helper("error", 3, "message", "Answers with this error.",
            context => throw new CommandException(context.Text(2))),
        WithoutEffect("quicklist-packed-threshold", 3, "size"),
        WithoutEffect("dict-resizing", 3, "<0 | 1>"),
        WithoutEffect("pause-cron", 3, "<0 | 1>"),
        WithoutEffect("replybuffer", 4, "setting value"),
    ]);

    private static Command Helper(
        string name, int arity, string syntax, string summary, Action<CommandContext> handler) =>
        new("debug|" + name, "1.0.0", arity, Guarded, KeySpec.NoKeys, syntax, summary, handler);

    private static Command WithoutEffect(string name, int arity, string syntax) =>
        Helper(name, arity, syntax, "Is accepted without effect: it tunes Redis's internals.",
            context => context.Reply.Ok());

    private void Sleep(CommandContext context)
    {
        double milliseconds = context.Double(2) * 1000;
        long started = Stopwatch.GetTimestamp();
        for (double left = milliseconds; left > 0 && !isStopping();)
        {
            Thread.Sleep((int)Math.Ceiling(Math.Min(left, SleepSliceMilliseconds)));
            left = milliseconds - Stopwatch.GetElapsedTime(started).TotalMilliseconds;
        }

        context.Reply.Ok();
    }

    private static void DigestValues(CommandContext context)
    {
        context.Reply.Array(context.Count - 2);
        for (int i = 2; i < context.Count; i++)
        {
            context.Reply.Status(DataDigest.OfValue(context.Database.OpenStored(context[i])).ToString());
        }
    }

    private static void SetActiveExpire(CommandContext context)
    {
        context.Keyspace.Expirer.IsActive = context.Integer(2) != 0;
        context.Reply.Ok();
    }

    private static void Describe(CommandContext context)
    {
        Entry entry = context.Database.OpenStored(context[2]);
        if (!entry.Exists)
        {
            throw Errors.NoSuchKey();
        }

        long serialized = DumpPayload.SerializedLength(entry, context.Settings.RdbCompression);
        context.Reply.Status(
            $"Value at:0x{entry.Address:x} refcount:1 encoding:{ObjectCommands.EncodingOf(entry)} "
            + $"serializedlength:{serialized} lru:{entry.LastUsed} "
            + $"lru_seconds_idle:{entry.IdleSeconds}");
    }

    private void Reload(CommandContext context)
    {
        if (context.Count > 3 || (context.Count == 3 && !context.Is(2, "nosave"u8)))
        {
            throw new CommandException("ERR DEBUG RELOAD only supports the NOSAVE option.");
        }

        try
        {
            snapshots.Reload(save: context.Count == 2);
        }
        catch (IOException error)
        {
            throw new CommandException("ERR " + ReplyText.FromUnicode(error.Message));
        }

        context.Reply.Ok();
    }

    private void Populate(CommandContext context)
    {
        context.AllowAtMost(5);
        long count = context.NonNegative(2);
        string prefix = context.Count > 3 ? context.Text(3) : "key";
        int size = context.Count > 4 ? context.StringLength(context.NonNegative(4)) : 0;
        for (long number = 0; number < count && !isStopping(); number++)
        {
            Entry entry = context.Database.Open(Encoding.Latin1.GetBytes($"{prefix}:{number}"), Access.Peek);
            if (!entry.Exists)
            {
                byte[] value = Encoding.ASCII.GetBytes($"value:{number}");
                Array.Resize(ref value, size > 0 ? size : value.Length);
                entry.SetString(value, Value.Never, StringCommands.SetEvent);
                context.Effect("SET"u8)?.Add(entry.Key).Add(value);
            }
        }

        context.Reply.Ok();
    }
}
