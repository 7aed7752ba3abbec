using RespLru.Commands.Keys;
using RespLru.Engine;
using RespLru.Persistence;
using RespLru.Persistence.Format;
using RespLru.Scripting;
using RespLru.Storage;
using RespLru.Values;
using static RespLru.Engine.CommandTraits;
using static RespLru.Engine.KeySpec;

namespace RespLru.Commands.Saving;

/// <summary>Moving one key, or all function libraries, between servers in the snapshot's format.</summary>
internal sealed class DumpCommands(FunctionRegistry functions)
{
    private const string BadData = "ERR Bad data format";
    private const string RestoreSyntax =
        "key ttl serialized-value [REPLACE] [ABSTTL] [IDLETIME seconds] [FREQ frequency]";

    /// <summary>
    /// A payload that expands to this many times <c>maxmemory</c> cannot fit, and need not be read further.
    /// </summary>
    private const int MaxPackedToHeldRatio = 4;

    private static readonly KeyEvent RestoreEvent = new("restore", KeyEventClass.Generic);

    public static CommandFamily Family => new("generic", AclCategories.Keyspace,
    [
        new("dump", "2.6.0", 2, ReadOnly, OneKey(KeyUse.Read), "key",
            "Gives a key's value in the form that RESTORE takes.", Dump),
        new("restore", "2.6.0", -4, Write | DenyOom, OneKey(KeyUse.Overwrite), RestoreSyntax,
            "Creates a key from what DUMP gave.", Restore)
        { Subjects = AclCategories.Keyspace | AclCategories.Dangerous },
        new("restore-asking", "3.0.0", -4, Write | DenyOom | Asking, OneKey(KeyUse.Overwrite), RestoreSyntax,
            "Does RESTORE in a slot that this node is importing.", Restore)
        { Subjects = AclCategories.Keyspace | AclCategories.Dangerous },
    ]);

    public CommandFamily FunctionFamily => new("scripting", AclCategories.Scripting,
    [
        new("function|dump", "7.0.0", 2, NoScript, NoKeys, "",
            "Gives every library in the form that FUNCTION RESTORE takes.",
            context => context.Reply.Bulk(
                DumpPayload.OfLibraries(functions.Sources, context.Settings.RdbCompression))),
        new("function|restore", "7.0.0", -3, Write | DenyOom | NoScript, NoKeys,
            "serialized-value [FLUSH | APPEND | REPLACE]", "Loads the libraries that FUNCTION DUMP gave, all or none.",
            RestoreLibraries),
    ]);

    private static void Dump(CommandContext context)
    {
        Entry entry = context.Database.Open(context[1], Access.Read);
        if (entry.Exists)
        {
            context.Reply.Bulk(DumpPayload.Of(entry, context.Settings.RdbCompression));
        }
        else
        {
            context.Reply.Null();
        }
    }

    private static void Restore(CommandContext context)
    {
        var options = new RestoreOptions(context);
        Entry entry = context.Database.Open(context[1], options.Replace ? Access.Peek : Access.Write);
        if (entry.Exists && !options.Replace)
        {
            throw new CommandException("BUSYKEY Target key name already exists.");
        }

        long expiresAt = options.ExpiresAt(context);
        Contents contents = ReadValue(context, Open(context, 3));
        if (context.HasPassed(expiresAt))
        {
            ExpiryCommands.Delete(context, ref entry);
        }
        else
        {
            entry.Replace(contents, expiresAt, RestoreEvent);
            entry.RestoreUsage(options.IdleSeconds ?? 0, options.Frequency);
            if (expiresAt != Value.Never && !options.IsAbsolute)
            {
                context.Effect("RESTORE"u8)?.Add(context[1]).Add(expiresAt).Add(context.Request, 3).Add("ABSTTL"u8);
            }
        }

        context.Reply.Ok();
    }

    private static RdbInput Open(CommandContext context, int index) =>
        DumpPayload.Open(context[index], context.Settings.ProtoMaxBulkLength)
        ?? throw new CommandException("ERR DUMP payload version or checksum are wrong");

    private static Contents ReadValue(CommandContext context, RdbInput input)
    {
        if (context.Settings.MaxMemory > 0)
        {
            input.ExpansionAllowance =
                long.CreateSaturating((Int128)context.Settings.MaxMemory * MaxPackedToHeldRatio);
        }

        try
        {
            var type = (RdbCode)input.Byte();
            Value? collection = type == RdbCode.String
                ? null
                : new ValueReader(input, context.Keyspace).ReadCollection(type);
            Contents contents = collection is null ? Contents.OfString(input.String()) : Contents.Of(collection);
            return input.Remaining == 0 && collection is not { IsEmpty: true }
                ? contents
                : throw new CommandException(BadData);
        }
        catch (RdbException error)
        {
            throw new CommandException(error.IsUnsupported ? $"{BadData}: {error.Message}" : BadData);
        }
    }

    private void RestoreLibraries(CommandContext context)
    {
        LibraryPolicy policy =
            context.Count > 4 ? throw Errors.SubcommandSyntax(context.Request)
            : context.Count == 3 || context.Is(3, "append"u8) ? LibraryPolicy.Append
            : context.Is(3, "replace"u8) ? LibraryPolicy.Replace
            : context.Is(3, "flush"u8) ? LibraryPolicy.Flush
            : throw new CommandException(
                "ERR Wrong restore policy given, value should be either FLUSH, APPEND or REPLACE.");
        List<byte[]> sources = ReadLibraries(Open(context, 2));

        // Unlike FUNCTION LOAD, this command gives the name without quotes.
        if (policy == LibraryPolicy.Append
            && sources.Select(source => Shebang.ReadLibraryName(source))
                .Intersect(functions.Libraries.Select(library => library.Name))
                .FirstOrDefault() is { } taken)
        {
            throw new CommandException($"ERR Library {taken} already exists");
        }

        functions.Load(sources, policy, isTimed: !context.Client.IsReplay);
        context.RecordAsSent();
        context.Reply.Ok();
    }

    private static List<byte[]> ReadLibraries(RdbInput input)
    {
        try
        {
            List<byte[]> sources = [];
            while (input.Remaining > 0)
            {
                sources.Add((RdbCode)input.Byte() == RdbCode.Library
                    ? input.String().ToArray()
                    : throw new CommandException("ERR given type is not a function"));
            }

            return sources;
        }
        catch (RdbException)
        {
            throw new CommandException(BadData);
        }
    }
}
