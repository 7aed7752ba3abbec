using RespLru.Commands.Keys;
using RespLru.Engine;
using RespLru.Storage;
using RespLru.Text;
using RespLru.Values;
using static RespLru.Engine.CommandTraits;
using static RespLru.Engine.KeySpec;

namespace RespLru.Commands.Strings;

/// <summary>Getting and setting whole strings.</summary>
internal static class StringCommands
{
    public static readonly KeyEvent SetEvent = new("set", KeyEventClass.String);

    private const string Expiries =
        "EX seconds | PX milliseconds | EXAT unix-time-seconds | PXAT unix-time-milliseconds";

    public static CommandFamily Family => new("string", AclCategories.String,
    [
        new("get", "1.0.0", 2, ReadOnly | Fast, OneKey(KeyUse.Read), "key", "Gets a string.", Get),
        new("set", "1.0.0", -3, Write | DenyOom, OneKey(KeyUse.Modify).Varying(SetOptions.UseOfKey),
            $"key value [NX | XX] [GET] [{Expiries} | KEEPTTL]", "Sets a string, in place of a value of any type.",
            Set),
        new("setnx", "1.0.0", 3, Write | DenyOom | Fast, OneKey(KeyUse.Create), "key value",
            "Sets a string if the key is missing.", SetIfMissing),
        new("setex", "2.0.0", 4, Write | DenyOom, OneKey(KeyUse.Overwrite), "key seconds value",
            "Sets a string that lives for some seconds.", context => SetExpiring(context, ExpiryUnit.Seconds)),
        new("psetex", "2.6.0", 4, Write | DenyOom, OneKey(KeyUse.Overwrite), "key milliseconds value",
            "Sets a string that lives for some milliseconds.",
            context => SetExpiring(context, ExpiryUnit.Milliseconds)),
        new("getset", "1.0.0", 3, Write | DenyOom | Fast, OneKey(KeyUse.Modify), "key value",
            "Sets a string, and gives the old one.", GetAndSet),
        new("getdel", "6.2.0", 2, Write | Fast, OneKey(KeyUse.Take), "key", "Gets a string, and deletes it.",
            GetAndDelete),
        new("getex", "6.2.0", -2, Write | Fast, OneKey(KeyUse.Modify), $"key [{Expiries} | PERSIST]",
            "Gets a string, and changes its expiry.", GetAndExpire),
        new("mget", "1.0.0", -2, ReadOnly | Fast, AllKeys(KeyUse.Read), "key [key ...]", "Gets several strings.",
            GetMany),
        new("mset", "1.0.1", -3, Write | DenyOom, KeyRange(1, -1, KeyUse.Overwrite, step: 2),
            "key value [key value ...]", "Sets several strings.", SetMany),
        new("msetnx", "1.0.1", -3, Write | DenyOom, KeyRange(1, -1, KeyUse.Create, step: 2),
            "key value [key value ...]", "Sets several strings if all the keys are missing.", SetManyIfMissing),
    ]);

    private static void Get(CommandContext context)
    {
        Entry entry = context.Database.Open(context[1], Access.Read);
        if (entry.Text.Length >= IConnection.LargeValueBytes && context.Client.Connection is { } connection)
        {
            connection.ReplyUncopied(entry.Text);
        }
        else
        {
            ReplyWith(context, entry);
        }
    }

    private static void Set(CommandContext context)
    {
        if (context.Count == 3)
        {
            context.Database.Open(context[1], Access.Write).SetString(context[2], Value.Never, SetEvent);
            context.Reply.Ok();
        }
        else
        {
            SetWithOptions(context);
        }
    }

    private static void SetWithOptions(CommandContext context)
    {
        var options = SetOptions.Parse(context, isSet: true);
        long deadline = options.Deadline(context);
        Entry entry = context.Database.Open(context[1], options.ReturnsOld ? Access.Read : Access.Write);
        bool sets = entry.Exists ? !options.IfMissing : !options.IfPresent;
        if (options.ReturnsOld)
        {
            ReplyWith(context, entry);
        }
        else if (sets)
        {
            context.Reply.Ok();
        }
        else
        {
            context.Reply.Null();
        }

        if (sets)
        {
            entry.SetString(context[2], options.HasExpiryKeyword ? entry.ExpiresAt : deadline, SetEvent);
            if (options.HasDeadline)
            {
                entry.Announce(KeyEvent.Expire);
                context.Effect("SET"u8)?.Add(context[1]).Add(context[2]).Add("PXAT"u8).Add(deadline);
            }
            else if (options.ReturnsOld)
            {
                EffectBatch? effect = context.Effect("SET"u8)?.Add(context[1]).Add(context[2]);
                if (options.HasExpiryKeyword)
                {
                    effect?.Add("KEEPTTL"u8);
                }
            }
        }
    }

    private static void SetIfMissing(CommandContext context)
    {
        Entry entry = context.Database.Open(context[1], Access.Write);
        context.Reply.Integer(!entry.Exists);
        if (!entry.Exists)
        {
            entry.SetString(context[2], Value.Never, SetEvent);
        }
    }

    private static void SetExpiring(CommandContext context, ExpiryUnit unit)
    {
        long deadline = unit.Deadline(context, 2, mustBePositive: true);
        Entry entry = context.Database.Open(context[1], Access.Write);
        entry.SetString(context[3], deadline, SetEvent);
        entry.Announce(KeyEvent.Expire);
        context.Effect("SET"u8)?.Add(context[1]).Add(context[3]).Add("PXAT"u8).Add(deadline);
        context.Reply.Ok();
    }

    private static void GetAndSet(CommandContext context)
    {
        Entry entry = context.Database.Open(context[1], Access.Read);
        ReplyWith(context, entry);
        entry.SetString(context[2], Value.Never, SetEvent);
        context.Effect("SET"u8)?.Add(context.Request, 1);
    }

    private static void GetAndDelete(CommandContext context)
    {
        Entry entry = context.Database.Open(context[1], Access.Read);
        ReplyWith(context, entry);
        ExpiryCommands.Delete(context, ref entry);
    }

    private static void GetAndExpire(CommandContext context)
    {
        var options = SetOptions.Parse(context, isSet: false);
        Entry entry = context.Database.Open(context[1], Access.Read);
        ReplyWith(context, entry);
        if (entry.Exists && options.HasDeadline)
        {
            ExpiryCommands.Apply(context, ref entry, options.Deadline(context));
        }
        else if (options.HasExpiryKeyword && entry.ExpiresAt != Value.Never)
        {
            entry.SetExpiry(Value.Never, KeyEvent.Persist);
            context.Effect("PERSIST"u8)?.Add(context[1]);
        }
    }

    private static void GetMany(CommandContext context)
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

    private static void SetMany(CommandContext context)
    {
        RequirePairs(context);
        SetPairs(context);
        context.Reply.Ok();
    }

    private static void SetManyIfMissing(CommandContext context)
    {
        RequirePairs(context);
        for (int i = 1; i < context.Count; i += 2)
        {
            if (context.Database.Open(context[i], Access.Write).Exists)
            {
                context.Reply.Integer(false);
                return;
            }
        }

        SetPairs(context);
        context.Reply.Integer(true);
    }

    private static void RequirePairs(CommandContext context)
    {
        if (context.Count % 2 == 0)
        {
            throw Errors.WrongArity(context.Command);
        }
    }

    private static void SetPairs(CommandContext context)
    {
        if (context.Keyspace.Evictor.HasLimits)
        {
            RequireRoomForPairs(context);
        }

        context.Keyspace.ReserveForCommand();
        for (int i = 1; i < context.Count; i += 2)
        {
            Entry entry = context.Database.Open(context[i], Access.Write);
            entry.Put(Contents.OfString(context[i + 1]), Value.Never);
            entry.Announce(SetEvent);
        }
    }

    // All the pairs are set or none is, so they are checked together. Of a repeated key, the last value counts.
    private static void RequireRoomForPairs(CommandContext context)
    {
        var seen = new HashSet<byte[]>(ByteStringComparer.Instance);
        int newKeys = 0;
        long bytes = 0;
        for (int i = context.Count - 2; i > 0; i -= 2)
        {
            if (seen.Add(context[i].ToArray()))
            {
                newKeys += context.Database.Open(context[i], Access.Peek).Exists ? 0 : 1;
                bytes += Evictor.Footprint(context[i].Length, context[i + 1].Length);
            }
        }

        context.Keyspace.Evictor.Require(seen.Count, newKeys, bytes);
    }

    private static void ReplyWith(CommandContext context, in Entry entry)
    {
        if (entry.Exists)
        {
            context.Reply.Bulk(entry.Text);
        }
        else
        {
            context.Reply.Null();
        }
    }
}
