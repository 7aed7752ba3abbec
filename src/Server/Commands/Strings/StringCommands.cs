using RespLru.Commands.Keys;
using RespLru.Engine;
using RespLru.Protocol;
using RespLru.Storage;
using RespLru.Values;
using static RespLru.Engine.CommandTraits;
using static RespLru.Engine.KeySpec;

namespace RespLru.Commands.Strings;

/// <summary>Getting and setting whole strings.</summary>
internal static class StringCommands
{
    public static readonly KeyEvent SetEvent = new("set", KeyEventClass.String);

    public static CommandFamily Family => new("string", AclCategories.String,
    [
        new("get", "1.0.0", 2, ReadOnly | Fast, OneKey(KeyUse.Read), "key", "Gets a string.", Get),
        new("set", "1.0.0", -3, Write | DenyOom, OneKey(KeyUse.Modify).Varying(SetOptions.UseOfKey),
            $"key value [NX | XX | {StringCondition.Syntax}] [GET] [{ExpiryUnit.Syntax} | KEEPTTL]",
            "Sets a string, in place of a value of any type.", Set)
        {
            LaterOptions =
            [
                LaterOption.Keywords("6.2.0", "GET", "EXAT", "PXAT"),
                LaterOption.Form("7.0.0", IsGetIfMissing),
                LaterOption.Keywords("8.4.0", "IFEQ", "IFNE", "IFDEQ", "IFDNE"),
            ],
        },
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
        new("getex", "6.2.0", -2, Write | Fast, OneKey(KeyUse.Modify), $"key [{ExpiryUnit.Syntax} | PERSIST]",
            "Gets a string, and changes its expiry.", GetAndExpire),
        new("digest", "8.4.0", 2, ReadOnly | Fast, OneKey(KeyUse.Read), "key",
            "Gives a hash of a string, for IFDEQ and IFDNE.", Digest),
        new("delex", "8.4.0", -2, Write | Fast, OneKey(KeyUse.Delete).Varying(UseOfDeletedKey),
            $"key [{StringCondition.Syntax}]", "Deletes a key, or a string that passes a test.", DeleteIf),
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
            context.Database.Open(context[1], Access.Write)
                .Overwrite(Contents.OfString(context[2]), Value.Never, SetEvent);
            context.Reply.Ok();
        }
        else
        {
            SetWithOptions(context);
        }
    }

    private static bool IsGetIfMissing(CommandContext context) =>
        SetOptions.Parse(context, 3, SetOptions.Of.Set) is { IfMissing: true, ReturnsOld: true };

    private static void SetWithOptions(CommandContext context)
    {
        var options = SetOptions.Parse(context, 3, SetOptions.Of.Set);
        long deadline = options.Deadline(context);
        Entry entry = context.Database.Open(context[1], options.ReturnsOld ? Access.Read : Access.Write);
        bool sets = options.Allows(context, entry);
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

        if (!sets)
        {
            return;
        }

        // Redis 7 stores a string whose time has passed, and lets it expire.
        if (context.HasPassed(deadline) && !context.Settings.RedisVersion.IsBefore8)
        {
            ExpiryCommands.Delete(context, ref entry);
            return;
        }

        entry.Overwrite(Contents.OfString(context[2]), options.HasExpiryKeyword ? entry.ExpiresAt : deadline, SetEvent);
        if (options.HasDeadline)
        {
            entry.Announce(KeyEvent.Expire);
            context.Effect("SET"u8)?.Add(context[1]).Add(context[2]).Add("PXAT"u8).Add(deadline);
        }
        else if (options.ReturnsOld || options.ComparesOld)
        {
            EffectBatch? effect = context.Effect("SET"u8)?.Add(context[1]).Add(context[2]);
            if (options.HasExpiryKeyword)
            {
                effect?.Add("KEEPTTL"u8);
            }
        }
    }

    private static void SetIfMissing(CommandContext context)
    {
        Entry entry = context.Database.Open(context[1], Access.Write);
        context.Reply.Integer(!entry.Exists);
        if (!entry.Exists)
        {
            entry.Overwrite(Contents.OfString(context[2]), Value.Never, SetEvent);
        }
    }

    private static void SetExpiring(CommandContext context, ExpiryUnit unit)
    {
        long deadline = unit.Deadline(context, 2, mustBePositive: true);
        Entry entry = context.Database.Open(context[1], Access.Write);
        entry.Overwrite(Contents.OfString(context[3]), deadline, SetEvent);
        entry.Announce(KeyEvent.Expire);
        context.Effect("SET"u8)?.Add(context[1]).Add(context[3]).Add("PXAT"u8).Add(deadline);
        context.Reply.Ok();
    }

    private static void GetAndSet(CommandContext context)
    {
        Entry entry = context.Database.Open(context[1], Access.Read);
        ReplyWith(context, entry);
        entry.Overwrite(Contents.OfString(context[2]), Value.Never, SetEvent);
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
        var options = SetOptions.Parse(context, 2, SetOptions.Of.Get);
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

    private static void Digest(CommandContext context)
    {
        Entry entry = context.Database.Open(context[1], Access.Read);
        if (entry.Exists)
        {
            StringCondition.WriteDigest(entry.Text, context.Reply.ReserveBulk(StringCondition.DigestLength));
        }
        else
        {
            context.Reply.Null();
        }
    }

    private static KeyUse UseOfDeletedKey(Request request) =>
        request.Count > 2 ? KeyUse.Delete : KeyUse.Removes | KeyUse.Deletes;

    private static void DeleteIf(CommandContext context)
    {
        if (context.Count is not (2 or 4))
        {
            throw Errors.WrongArity(context.Command);
        }

        Entry entry = context.Database.Open(context[1], Access.Write);
        bool deletes = entry.Exists && (context.Count == 2 || PassesTest(context, entry));
        if (deletes)
        {
            ExpiryCommands.Delete(context, ref entry);
        }

        context.Reply.Integer(deletes);
    }

    private static bool PassesTest(CommandContext context, in Entry entry) =>
        entry.Kind != ValueKind.String
            ? throw new CommandException("ERR Key should be of string type if conditions are specified")
            : StringCondition.OfOption(context, 2)?.Holds(entry, context[3])
                ?? throw new CommandException("ERR Invalid condition. Use IFEQ, IFNE, IFDEQ, or IFDNE");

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
