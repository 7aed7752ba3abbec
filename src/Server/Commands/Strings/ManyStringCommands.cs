using RespLru.Commands.Keys;
using RespLru.Engine;
using RespLru.Protocol;
using RespLru.Storage;
using RespLru.Text;
using RespLru.Values;
using static RespLru.Engine.CommandTraits;
using static RespLru.Engine.KeySpec;

namespace RespLru.Commands.Strings;

/// <summary>Getting and setting several strings at once. All of them are set, or none is.</summary>
internal static class ManyStringCommands
{
    private const string Pairs = "key value [key value ...]";

    public static CommandFamily Family => new("string", AclCategories.String,
    [
        new("mget", "1.0.0", -2, ReadOnly | Fast, AllKeys(KeyUse.Read), "key [key ...]", "Gets several strings.", Get),
        new("mset", "1.0.1", -3, Write | DenyOom, KeyRange(1, -1, KeyUse.Overwrite, step: 2), Pairs,
            "Sets several strings.", Set),
        new("msetnx", "1.0.1", -3, Write | DenyOom, KeyRange(1, -1, KeyUse.Create, step: 2), Pairs,
            "Sets several strings if all the keys are missing.", SetIfMissing),
        new("msetex", "8.4.0", -4, Write | DenyOom, NoKeys.And(FindCountedPairs, KeyUse.Overwrite),
            $"numkeys {Pairs} [NX | XX] [{ExpiryUnit.Syntax} | KEEPTTL]", "Sets several strings with one expiry.",
            SetExpiring),
    ]);

    private static bool FindCountedPairs(Request request, List<int> positions)
    {
        if (!IntegerText.TryParse(request[1], out long count) || count < 1 || count > (request.Count - 2) / 2)
        {
            return false;
        }

        for (int pair = 0; pair < count; pair++)
        {
            positions.Add(2 + (2 * pair));
        }

        return true;
    }

    private static void Get(CommandContext context)
    {
        context.Reply.Array(context.Count - 1);
        for (int i = 1; i < context.Count; i++)
        {
            Entry entry = context.Database.Open(context[i], Access.Read);
            if (entry.Exists && entry.Kind == ValueKind.String)
            {
                context.Reply.Bulk(entry.Text);
            }
            else
            {
                context.Reply.Null();
            }
        }
    }

    private static void Set(CommandContext context)
    {
        RequirePairs(context);
        SetPairs(context, 1, context.Count, Value.Never);
        context.Reply.Ok();
    }

    private static void SetIfMissing(CommandContext context)
    {
        RequirePairs(context);
        bool sets = EachKey(context, 1, context.Count, exists: false);
        if (sets)
        {
            SetPairs(context, 1, context.Count, Value.Never);
        }

        context.Reply.Integer(sets);
    }

    private static void SetExpiring(CommandContext context)
    {
        long pairs = context.Integer(1, 1, int.MaxValue, "ERR invalid numkeys value");
        int end = 2 * pairs <= context.Count - 2
            ? 2 + (2 * (int)pairs)
            : throw new CommandException("ERR wrong number of key-value pairs");
        var options = SetOptions.Parse(context, end, SetOptions.Of.SetMany);
        long deadline = options.Deadline(context);
        bool sets = !(options.IfMissing || options.IfPresent) || EachKey(context, 2, end, exists: options.IfPresent);
        if (sets)
        {
            SetPairs(context, 2, end, options.HasExpiryKeyword ? null : deadline);
            if (options.HasDeadline)
            {
                context.Effect("MSETEX"u8)?.Add(context.Request, 1, end).Add("PXAT"u8).Add(deadline);
            }
        }

        context.Reply.Integer(sets);
    }

    private static void RequirePairs(CommandContext context)
    {
        if (context.Count % 2 == 0)
        {
            throw Errors.WrongArity(context.Command);
        }
    }

    private static bool EachKey(CommandContext context, int first, int end, bool exists)
    {
        for (int i = first; i < end; i += 2)
        {
            if (context.Database.Open(context[i], Access.Write).Exists != exists)
            {
                return false;
            }
        }

        return true;
    }

    // With a null deadline, each key keeps its own.
    private static void SetPairs(CommandContext context, int first, int end, long? deadline)
    {
        if (context.Keyspace.Evictor.HasLimits)
        {
            RequireRoomForPairs(context, first, end);
        }

        context.Keyspace.ReserveForCommand();
        for (int i = first; i < end; i += 2)
        {
            Entry entry = context.Database.Open(context[i], Access.Write);
            entry.PutOver(Contents.OfString(context[i + 1]), deadline ?? entry.ExpiresAt);
            if (deadline < Value.Never)
            {
                entry.Announce(KeyEvent.Expire);
            }

            entry.Announce(StringCommands.SetEvent);
        }
    }

    // The pairs are checked together. Of a repeated key, the last value counts.
    private static void RequireRoomForPairs(CommandContext context, int first, int end)
    {
        var seen = new HashSet<byte[]>(ByteStringComparer.Instance);
        int newKeys = 0;
        long bytes = 0;
        for (int i = end - 2; i >= first; i -= 2)
        {
            if (seen.Add(context[i].ToArray()))
            {
                newKeys += context.Database.Open(context[i], Access.Peek).Exists ? 0 : 1;
                bytes += Evictor.Footprint(context[i].Length, context[i + 1].Length);
            }
        }

        context.Keyspace.Evictor.Require(seen.Count, newKeys, bytes);
    }
}
