using RespLru.Commands.Keys;
using RespLru.Engine;
using RespLru.Storage;
using RespLru.Values;
using static RespLru.Engine.CommandTraits;
using static RespLru.Engine.KeySpec;

namespace RespLru.Commands.Hashes;

/// <summary>Commands that get or set fields, and in the same step delete them or change their expiry.</summary>
internal static class CombinedFieldCommands
{
    public static CommandFamily Family => new("hash", AclCategories.Hash,
    [
        new("hgetdel", "8.0.0", -5, Write | Fast, OneKey(KeyUse.Take), $"key {FieldList.Syntax}",
            "Gets the values of fields, and deletes them.", GetAndDelete),
        new("hgetex", "8.0.0", -5, Write | Fast, OneKey(KeyUse.Modify),
            $"key [{ExpiryUnit.Syntax} | PERSIST] {FieldList.Syntax}",
            "Gets the values of fields, and changes their expiry.", GetAndExpire),
        new("hsetex", "8.0.0", -6, Write | DenyOom | Fast, OneKey(KeyUse.Update),
            $"key [FNX | FXX] [{ExpiryUnit.Syntax} | KEEPTTL] FIELDS numfields field value [field value ...]",
            "Sets fields and their expiry.", SetExpiring),
    ]);

    private static void GetAndDelete(CommandContext context)
    {
        HashValue? hash = context.Database.Write<HashValue>(context[1], Access.Read);
        GetAndChange(context, hash, FieldList.ToEnd(context, 2), new FieldChange(context, deadline: null));
    }

    private static void GetAndExpire(CommandContext context)
    {
        HashValue? hash = context.Database.Write<HashValue>(context[1], Access.Read);
        var options = new CombinedFieldOptions(context, isSet: false);
        if (options.HasExpiryKeyword || options.Deadline != Value.Never)
        {
            GetAndChange(context, hash, options.Fields, new FieldChange(context, options.Deadline));
            return;
        }

        context.Reply.Array(options.Fields.Count);
        for (int i = options.Fields.First; i < options.Fields.End; i++)
        {
            HashCommands.ReplyWithValue(context.Reply, hash, context[i]);
        }
    }

    private static void GetAndChange(CommandContext context, HashValue? hash, FieldList fields, FieldChange change)
    {
        context.Reply.Array(fields.Count);
        for (int i = fields.First; i < fields.End; i++)
        {
            int position = hash?.Find(context[i]) ?? -1;
            if (position < 0)
            {
                context.Reply.Null();
                continue;
            }

            context.Reply.Bulk(hash!.EntryAt(position).Value);
            change.Apply(hash, position, i);
        }

        change.Finish(hash);
    }

    private static void SetExpiring(CommandContext context)
    {
        var options = new CombinedFieldOptions(context, isSet: true);
        (int first, int end) = options.Fields;
        HashValue hash = context.Database.WriteOrCreate<HashValue>(context[1]);
        for (int i = first; options.MustExist is { } mustExist && i < end; i += 2)
        {
            if (hash.Find(context[i]) >= 0 != mustExist)
            {
                context.Reply.Integer(false);
                return;
            }
        }

        bool expires = options.Deadline != Value.Never && !context.HasPassed(options.Deadline);
        for (int i = first; i < end; i += 2)
        {
            hash.Set(context[i], context[i + 1], keepDeadline: options.HasExpiryKeyword || expires);
            if (expires)
            {
                hash.SetDeadlineAt(hash.Find(context[i]), options.Deadline);
            }
        }

        NoteFields(context, options.Fields);
        context.Database.Changed(context[1], hash, HashCommands.SetEvent);
        if (expires)
        {
            NoteFields(context, options.Fields);
            context.Database.OpenStored(context[1]).Announce(FieldExpiryCommands.ExpireEvent);
            context.Effect("HSETEX"u8)?.Add(context[1]).Add("PXAT"u8).Add(options.Deadline)
                .Add(context.Request, first - 2, end);
        }
        else if (options.Deadline != Value.Never)
        {
            DeleteAtOnce(context, options.Fields);
        }

        context.Reply.Integer(true);
    }

    private static void NoteFields(CommandContext context, FieldList pairs)
    {
        for (int i = pairs.First; context.ChangedFields is { } changed && i < pairs.End; i += 2)
        {
            changed.Add(i);
        }
    }

    private static void DeleteAtOnce(CommandContext context, FieldList pairs)
    {
        var hash = (HashValue)context.Database.OpenStored(context[1]).EditCollection();
        var deletion = new FieldChange(context, deadline: null);
        for (int i = pairs.First; i < pairs.End; i += 2)
        {
            if (hash.Find(context[i]) is >= 0 and int position)
            {
                deletion.Apply(hash, position, i);
            }
        }

        deletion.Finish(hash);
    }
}
