using RespLru.Commands.Strings;
using RespLru.Engine;
using RespLru.Protocol;
using RespLru.Storage;
using RespLru.Text;
using RespLru.Values;
using static RespLru.Engine.CommandTraits;
using static RespLru.Engine.KeySpec;

namespace RespLru.Commands.Hashes;

/// <summary>Reading and writing fields. The lookup has already removed any that are due.</summary>
internal static class HashCommands
{
    public static readonly KeyEvent DeleteEvent = new("hdel", KeyEventClass.Hash);
    public static readonly KeyEvent SetEvent = new("hset", KeyEventClass.Hash);

    private static readonly KeyEvent IncrementEvent = new("hincrby", KeyEventClass.Hash);
    private static readonly KeyEvent IncrementFloatEvent = new("hincrbyfloat", KeyEventClass.Hash);

    public static CommandFamily Family => new("hash", AclCategories.Hash,
    [
        new("hset", "2.0.0", -4, Write | DenyOom | Fast, OneKey(KeyUse.Update), "key field value [field value ...]",
            "Sets fields of a hash, and clears their expiry.", context => context.Reply.Integer(SetFields(context))),
        new("hmset", "2.0.0", -4, Write | DenyOom | Fast, OneKey(KeyUse.Update), "key field value [field value ...]",
            "The old form of HSET, which answers OK.", SetMany),
        new("hsetnx", "2.0.0", 4, Write | DenyOom | Fast, OneKey(KeyUse.Insert), "key field value",
            "Sets a field that does not exist yet.", SetIfMissing),
        new("hdel", "2.0.0", -3, Write | Fast, OneKey(KeyUse.Delete), "key field [field ...]",
            "Deletes fields from a hash.", Delete),
        new("hincrby", "2.0.0", 4, Write | DenyOom | Fast, OneKey(KeyUse.Modify), "key field increment",
            "Adds to an integer in a field.", Increment),
        new("hincrbyfloat", "2.6.0", 4, Write | DenyOom | Fast, OneKey(KeyUse.Modify), "key field increment",
            "Adds to a number with a fraction in a field.", IncrementFloat),
        new("hget", "2.0.0", 3, ReadOnly | Fast, OneKey(KeyUse.Read), "key field", "Gets a field's value.",
            context => ReplyWithValue(context.Reply, Read(context), context[2])),
        new("hmget", "2.0.0", -3, ReadOnly | Fast, OneKey(KeyUse.Read), "key field [field ...]",
            "Gets the values of fields.", GetMany),
        new("hexists", "2.0.0", 3, ReadOnly | Fast, OneKey(KeyUse.ReadsOnly), "key field",
            "Tells whether a field exists.", context => context.Reply.Integer(Read(context)?.Find(context[2]) >= 0)),
        new("hstrlen", "3.2.0", 3, ReadOnly | Fast, OneKey(KeyUse.ReadsOnly), "key field",
            "Gives the length of a field's value in bytes.", ValueLength),
        new("hlen", "2.0.0", 2, ReadOnly | Fast, OneKey(KeyUse.ReadsOnly), "key", "Counts the fields of a hash.",
            context => context.Reply.Integer(Read(context)?.Count ?? 0)),
        new("hgetall", "2.0.0", 2, ReadOnly, OneKey(KeyUse.Read), "key", "Gets all fields of a hash with their values.",
            GetAll),
        new("hkeys", "2.0.0", 2, ReadOnly, OneKey(KeyUse.Read), "key", "Gets all fields of a hash.",
            context => List(context, values: false)),
        new("hvals", "2.0.0", 2, ReadOnly, OneKey(KeyUse.Read), "key", "Gets all values of a hash.",
            context => List(context, values: true)),
        new("hrandfield", "6.2.0", -2, ReadOnly, OneKey(KeyUse.Read), "key [count [WITHVALUES]]",
            "Gets random fields. A negative count allows repeats.",
            context => RandomMembers.Reply<HashValue>(context, "withvalues"u8, WriteValue)),
        new("hscan", "2.8.0", -3, ReadOnly, OneKey(KeyUse.Read), "key cursor [MATCH pattern] [COUNT count] [NOVALUES]",
            "Walks a hash a few fields at a time.", context => MemberScan.Reply<HashValue>(context, WriteValue))
        { LaterOptions = [LaterOption.Keywords("7.4.0", "NOVALUES")] },
    ]);

    public static void ReplyWithValue(ReplyWriter reply, HashValue? hash, ReadOnlySpan<byte> field)
    {
        if (hash is not null && hash.TryGet(field, out ReadOnlySpan<byte> value))
        {
            reply.Bulk(value);
        }
        else
        {
            reply.Null();
        }
    }

    private static HashValue? Read(CommandContext context) => context.Database.Read<HashValue>(context[1]);

    private static void WriteValue(ReplyWriter reply, HashValue hash, int position) =>
        reply.Bulk(hash.EntryAt(position).Value);

    // Returns the number of new fields.
    private static int SetFields(CommandContext context)
    {
        if (context.Count % 2 != 0)
        {
            throw Errors.WrongArity(context.Command);
        }

        HashValue hash = context.Database.WriteOrCreate<HashValue>(context[1]);
        int added = 0;
        for (int i = 2; i < context.Count; i += 2)
        {
            added += hash.Set(context[i], context[i + 1]) ? 1 : 0;
            context.ChangedFields?.Add(i);
        }

        context.Database.Changed(context[1], hash, SetEvent);
        return added;
    }

    private static void SetMany(CommandContext context)
    {
        SetFields(context);
        context.Reply.Ok();
    }

    private static void SetIfMissing(CommandContext context)
    {
        HashValue hash = context.Database.WriteOrCreate<HashValue>(context[1]);
        bool missing = hash.Find(context[2]) < 0;
        if (missing)
        {
            hash.Set(context[2], context[3]);
            context.ChangedFields?.Add(2);
            context.Database.Changed(context[1], hash, SetEvent);
        }

        context.Reply.Integer(missing);
    }

    private static void Delete(CommandContext context)
    {
        HashValue? hash = context.Database.Write<HashValue>(context[1]);
        int deleted = 0;
        for (int i = 2; hash is not null && i < context.Count; i++)
        {
            if (hash.Remove(context[i]))
            {
                deleted++;
                context.ChangedFields?.Add(i);
            }
        }

        if (deleted > 0)
        {
            context.Database.Changed(context[1], hash!, DeleteEvent);
        }

        context.Reply.Integer(deleted);
    }

    private static void Increment(CommandContext context)
    {
        long amount = context.Integer(3);
        HashValue hash = context.Database.WriteOrCreate<HashValue>(context[1]);
        long value = 0;
        if (hash.TryGet(context[2], out ReadOnlySpan<byte> text) && !IntegerText.TryParse(text, out value))
        {
            throw new CommandException("ERR hash value is not an integer");
        }

        long sum = Sums.OfIntegers(value, amount);
        hash.Set(context[2], IntegerText.Format(sum, stackalloc byte[IntegerText.MaxLength]), keepDeadline: true);
        context.ChangedFields?.Add(2);
        context.Database.Changed(context[1], hash, IncrementEvent);
        context.Reply.Integer(sum);
    }

    private static void IncrementFloat(CommandContext context)
    {
        if (!ExtendedFloat.TryParse(context[3], out ExtendedFloat amount))
        {
            throw new CommandException(Errors.NotAFloatText);
        }

        if (!amount.IsFinite)
        {
            throw new CommandException("ERR value is NaN or Infinity");
        }

        HashValue hash = context.Database.WriteOrCreate<HashValue>(context[1]);
        ExtendedFloat value = default;
        if (hash.TryGet(context[2], out ReadOnlySpan<byte> text) && !ExtendedFloat.TryParse(text, out value))
        {
            throw new CommandException("ERR hash value is not a float");
        }

        byte[] sumText = Sums.OfFloats(value, amount);
        hash.Set(context[2], sumText, keepDeadline: true);
        context.ChangedFields?.Add(2);
        context.Database.Changed(context[1], hash, IncrementFloatEvent);

        // Another machine might round the sum differently. HSET drops a field's deadline, so that is given again.
        if (context.Effect("HSET"u8)?.Add(context[1]).Add(context[2]).Add(sumText) is not null
            && hash.EntryAt(hash.Find(context[2])).Deadline is not Value.Never and long deadline)
        {
            context.Effect("HPEXPIREAT"u8)?.Add(context[1]).Add(deadline).Add("FIELDS"u8).Add(1).Add(context[2]);
        }

        context.Reply.Bulk(sumText);
    }

    private static void GetMany(CommandContext context)
    {
        HashValue? hash = Read(context);
        context.Reply.Array(context.Count - 2);
        for (int i = 2; i < context.Count; i++)
        {
            ReplyWithValue(context.Reply, hash, context[i]);
        }
    }

    private static void ValueLength(CommandContext context) => context.Reply.Integer(
        Read(context) is { } hash && hash.TryGet(context[2], out ReadOnlySpan<byte> value) ? value.Length : 0);

    private static void GetAll(CommandContext context)
    {
        ReplyWriter reply = context.Reply;
        HashValue? hash = Read(context);
        reply.Map(hash?.Count ?? 0);
        if (hash is not null)
        {
            foreach (HashEntry entry in hash)
            {
                reply.Bulk(entry.Field);
                reply.Bulk(entry.Value);
            }
        }
    }

    private static void List(CommandContext context, bool values)
    {
        HashValue? hash = Read(context);
        context.Reply.Array(hash?.Count ?? 0);
        if (hash is not null)
        {
            foreach (HashEntry entry in hash)
            {
                context.Reply.Bulk(values ? entry.Value : entry.Field);
            }
        }
    }
}
