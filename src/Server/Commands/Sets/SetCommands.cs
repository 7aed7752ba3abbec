using RespLru.Engine;
using RespLru.Protocol;
using RespLru.Storage;
using RespLru.Text;
using RespLru.Values;
using static RespLru.Engine.CommandTraits;
using static RespLru.Engine.KeySpec;

namespace RespLru.Commands.Sets;

/// <summary>Adding, removing and reading the members of a set.</summary>
internal static class SetCommands
{
    private static readonly KeyEvent AddEvent = new("sadd", KeyEventClass.Set);
    private static readonly KeyEvent RemoveEvent = new("srem", KeyEventClass.Set);
    private static readonly KeyEvent PopEvent = new("spop", KeyEventClass.Set);

    public static CommandFamily Family => new("set", AclCategories.Set,
    [
        new("sadd", "1.0.0", -3, Write | DenyOom | Fast, OneKey(KeyUse.Insert), "key member [member ...]",
            "Adds members to a set.", Add),
        new("srem", "1.0.0", -3, Write | Fast, OneKey(KeyUse.Delete), "key member [member ...]",
            "Removes members from a set.", Remove),
        new("smove", "1.0.0", 4, Write | Fast, TwoKeys(KeyUse.Take, KeyUse.Insert), "source destination member",
            "Moves a member to another set.",
            context => context.Reply.Integer(Move(context.Database, context[1], context[2], context[3]))),
        new("spop", "1.0.0", -2, Write | Fast, OneKey(KeyUse.Take), "key [count]", "Removes and gets random members.",
            Pop),
        new("scard", "1.0.0", 2, ReadOnly | Fast, OneKey(KeyUse.ReadsOnly), "key", "Counts the members of a set.",
            context => context.Reply.Integer(Read(context)?.Count ?? 0)),
        new("sismember", "1.0.0", 3, ReadOnly | Fast, OneKey(KeyUse.ReadsOnly), "key member",
            "Tells whether a set holds a member.",
            context => context.Reply.Integer(Read(context)?.Contains(context[2]) ?? false)),
        new("smismember", "6.2.0", -3, ReadOnly | Fast, OneKey(KeyUse.Read), "key member [member ...]",
            "Tells for each member whether a set holds it.", ContainsEach),
        new("smembers", "1.0.0", 2, ReadOnly, OneKey(KeyUse.Read), "key", "Gets all members of a set.",
            context => ReplyWithMembers(context.Reply, Read(context))),
        new("srandmember", "1.0.0", -2, ReadOnly, OneKey(KeyUse.Read), "key [count]",
            "Gets random members. A negative count allows repeats.", context => RandomMembers.Reply<SetValue>(context)),
        new("sscan", "2.8.0", -3, ReadOnly, OneKey(KeyUse.Read), "key cursor [MATCH pattern] [COUNT count]",
            "Walks a set a few members at a time.", context => MemberScan.Reply<SetValue>(context)),
    ]);

    public static void ReplyWithMembers(ReplyWriter reply, SetValue? set)
    {
        reply.Set(set?.Count ?? 0);
        if (set is not null)
        {
            foreach (ReadOnlySpan<byte> member in set)
            {
                reply.Bulk(member);
            }
        }
    }

    private static SetValue? Read(CommandContext context) => context.Database.Read<SetValue>(context[1]);

    private static void Add(CommandContext context)
    {
        SetValue set = context.Database.WriteOrCreate<SetValue>(context[1]);
        int added = 0;
        for (int i = 2; i < context.Count; i++)
        {
            added += set.Add(context[i]) ? 1 : 0;
        }

        ReplyWithChanges(context, set, added, AddEvent);
    }

    private static void Remove(CommandContext context)
    {
        if (context.Database.Write<SetValue>(context[1]) is not { } set)
        {
            context.Reply.Integer(0);
            return;
        }

        int removed = 0;
        for (int i = 2; i < context.Count; i++)
        {
            removed += set.Remove(context[i]) ? 1 : 0;
        }

        ReplyWithChanges(context, set, removed, RemoveEvent);
    }

    private static void ReplyWithChanges(CommandContext context, SetValue set, int changes, KeyEvent keyEvent)
    {
        if (changes > 0)
        {
            context.Database.Changed(context[1], set, keyEvent);
        }

        context.Reply.Integer(changes);
    }

    private static bool Move(
        Database database, ReadOnlySpan<byte> from, ReadOnlySpan<byte> to, ReadOnlySpan<byte> member)
    {
        if (database.Write<SetValue>(from) is not { } source)
        {
            return false;
        }

        SetValue? destination = database.Write<SetValue>(to);
        bool found = source.Contains(member);
        if (!found || from.SequenceEqual(to))
        {
            return found;
        }

        destination ??= database.WriteOrCreate<SetValue>(to);
        source.Remove(member);
        database.Changed(from, source, RemoveEvent);
        if (destination.Add(member))
        {
            // The member has left the source, so no limit may refuse it now.
            Entry entry = database.OpenStored(to);
            entry.Put(Contents.Of(destination), entry.ExpiresAt);
            entry.Announce(AddEvent);
        }

        return true;
    }

    private static void Pop(CommandContext context)
    {
        if (context.Count > 2)
        {
            PopMany(context, context.Count == 3 ? context.NonNegative(2) : throw Errors.Syntax());
        }
        else if (context.Database.Write<SetValue>(context[1]) is { } set)
        {
            PopMembers(context, set, 1);
        }
        else
        {
            context.Reply.Null();
        }
    }

    private static void PopMany(CommandContext context, long count)
    {
        SetValue? set = context.Database.Write<SetValue>(context[1]);
        if (set is null || count == 0)
        {
            context.Reply.Set(0);
        }
        else if (count < set.Count)
        {
            context.Reply.Set(count);
            PopMembers(context, set, (int)count);
        }
        else
        {
            ReplyWithMembers(context.Reply, set);
            Entry entry = context.Database.OpenStored(context[1]);
            entry.Announce(PopEvent);
            entry.Delete(KeyEvent.Del);
            context.Effect("DEL"u8)?.Add(context[1]);
        }
    }

    private static void PopMembers(CommandContext context, SetValue set, int count)
    {
        Span<byte> scratch = stackalloc byte[IntegerText.MaxLength];
        EffectBatch? effect = context.Effect("SREM"u8)?.Add(context[1]);
        for (int i = 0; i < count; i++)
        {
            int position = set.PositionOf(context.Keyspace.Random.Next(set.Count));
            ReadOnlySpan<byte> member = set.MemberAt(position, scratch);
            context.Reply.Bulk(member);
            effect?.Add(member);
            set.RemoveAt(position);
        }

        context.Database.Changed(context[1], set, PopEvent);
    }

    private static void ContainsEach(CommandContext context)
    {
        SetValue? set = Read(context);
        context.Reply.Array(context.Count - 2);
        for (int i = 2; i < context.Count; i++)
        {
            context.Reply.Integer(set?.Contains(context[i]) ?? false);
        }
    }
}
