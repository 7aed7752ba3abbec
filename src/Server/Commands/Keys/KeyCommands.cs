using RespLru.Engine;
using RespLru.Storage;
using RespLru.Values;
using static RespLru.Engine.CommandTraits;
using static RespLru.Engine.KeySpec;

namespace RespLru.Commands.Keys;

/// <summary>Commands for named keys of any type.</summary>
internal static class KeyCommands
{
    private static readonly KeyEvent RenameFrom = new("rename_from", KeyEventClass.Generic);
    private static readonly KeyEvent RenameTo = new("rename_to", KeyEventClass.Generic);
    private static readonly KeyEvent MoveFrom = new("move_from", KeyEventClass.Generic);
    private static readonly KeyEvent MoveTo = new("move_to", KeyEventClass.Generic);
    private static readonly KeyEvent CopyTo = new("copy_to", KeyEventClass.Generic);

    public static CommandFamily Family => new("generic", AclCategories.Keyspace,
    [
        new("del", "1.0.0", -2, Write, AllKeys(KeyUse.Removes | KeyUse.Deletes), "key [key ...]", "Deletes keys.",
            Delete),
        new("unlink", "4.0.0", -2, Write | Fast, AllKeys(KeyUse.Removes | KeyUse.Deletes), "key [key ...]",
            "Deletes keys, as DEL does.", Delete),
        new("exists", "1.0.0", -2, ReadOnly | Fast, AllKeys(KeyUse.ReadsOnly), "key [key ...]",
            "Counts the keys that exist.", context => CountExisting(context, Access.Inspect)),
        new("touch", "3.2.1", -2, ReadOnly | Fast, AllKeys(KeyUse.ReadsOnly), "key [key ...]",
            "Marks keys as just used.", Touch),
        new("type", "1.0.0", 2, ReadOnly | Fast, OneKey(KeyUse.ReadsOnly), "key", "Names the type of a key's value.",
            Type),
        new("rename", "1.0.0", 3, Write, TwoKeys(KeyUse.Take, KeyUse.Overwrite), "key newkey",
            "Renames a key, in place of any of the new name.", Rename),
        new("renamenx", "1.0.0", 3, Write | Fast, TwoKeys(KeyUse.Take, KeyUse.Create), "key newkey",
            "Renames a key if the new name is free.",
            context => context.Reply.Integer(TryRename(context, replace: false))),
        new("copy", "6.2.0", -3, Write | DenyOom, TwoKeys(KeyUse.Read, KeyUse.Overwrite),
            "source destination [DB destination-db] [REPLACE]", "Copies a key.", Copy),
        new("move", "1.0.0", 3, Write | Fast, OneKey(KeyUse.Modify), "key db", "Moves a key to another database.",
            Move),
    ]);

    private static void Delete(CommandContext context)
    {
        int deleted = 0;
        for (int i = 1; i < context.Count; i++)
        {
            deleted += context.Database.Delete(context[i]) ? 1 : 0;
        }

        context.Reply.Integer(deleted);
    }

    // TOUCH is the one command that counts as a use from a NO-TOUCH client.
    private static void Touch(CommandContext context)
    {
        context.Keyspace.CountsUses = true;
        CountExisting(context, Access.Read);
    }

    private static void CountExisting(CommandContext context, Access access)
    {
        int found = 0;
        for (int i = 1; i < context.Count; i++)
        {
            found += context.Database.Open(context[i], access).Exists ? 1 : 0;
        }

        context.Reply.Integer(found);
    }

    private static void Type(CommandContext context)
    {
        Entry entry = context.Database.Open(context[1], Access.Inspect);
        context.Reply.Status(entry.Exists ? entry.Kind.Name() : "none");
    }

    private static void Rename(CommandContext context)
    {
        TryRename(context, replace: true);
        context.Reply.Ok();
    }

    private static bool TryRename(CommandContext context, bool replace)
    {
        Entry source = context.Database.Open(context[1], Access.Write);
        if (!source.Exists)
        {
            throw Errors.NoSuchKey();
        }

        if (context[1].SequenceEqual(context[2]))
        {
            return false;
        }

        Entry target = context.Database.Open(context[2], Access.Write);
        if (target.Exists && !replace)
        {
            return false;
        }

        source.MoveTo(ref target, RenameFrom, RenameTo);
        return true;
    }

    private static void Move(CommandContext context)
    {
        context.RequireStandalone("ERR MOVE is not allowed in cluster mode");
        Database database = context.DatabaseAt(2);
        if (database == context.Database)
        {
            throw SameObjects();
        }

        Entry source = context.Database.Open(context[1], Access.Write);
        Entry target = source.Exists ? database.Open(context[1], Access.Write) : default;
        bool moves = source.Exists && !target.Exists;
        if (moves)
        {
            source.MoveTo(ref target, MoveFrom, MoveTo);
        }

        context.Reply.Integer(moves);
    }

    private static void Copy(CommandContext context)
    {
        Database database = context.Database;
        bool replace = false;
        for (int i = 3; i < context.Count; i++)
        {
            if (context.Is(i, "replace"u8))
            {
                replace = true;
            }
            else
            {
                database = context.Is(i, "db"u8) && i + 1 < context.Count
                    ? context.DatabaseAt(++i)
                    : throw Errors.Syntax();
            }
        }

        if (database == context.Database && context[1].SequenceEqual(context[2]))
        {
            throw SameObjects();
        }

        Entry source = context.Database.Open(context[1], Access.Read);
        Entry target = source.Exists ? database.Open(context[2], Access.Write) : default;
        bool copies = source.Exists && (replace || !target.Exists);
        if (copies)
        {
            target.Replace(source.Contents.Clone(), source.ExpiresAt, CopyTo);
        }

        context.Reply.Integer(copies);
    }

    private static CommandException SameObjects() => new("ERR source and destination objects are the same");
}
