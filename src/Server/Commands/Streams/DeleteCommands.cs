using RespLru.Engine;
using RespLru.Storage;
using RespLru.Values.Streams;
using static RespLru.Engine.CommandTraits;
using static RespLru.Engine.KeySpec;

namespace RespLru.Commands.Streams;

/// <summary>Deleting entries by ID, with a choice of what happens to the groups that refer to them.</summary>
internal static class DeleteCommands
{
    private const string Choice = $"[{StreamArguments.ReferencesSyntax}] IDS numids id [id ...]";

    public static CommandFamily Family => new("stream", AclCategories.Stream,
    [
        new("xdel", "5.0.0", -3, Write | Fast, OneKey(KeyUse.Delete), "key id [id ...]",
            "Deletes entries from a stream.", Delete),
        new("xdelex", "8.2.0", -5, Write | Fast, OneKey(KeyUse.Delete), $"key {Choice}",
            "Deletes entries, with regard to the groups that still need them.", DeleteWithChoice),
        new("xackdel", "8.2.0", -6, Write | Fast, OneKey(KeyUse.Update | KeyUse.Delete), $"key group {Choice}",
            "Acknowledges entries and deletes them.", AcknowledgeAndDelete),
    ]);

    /// <summary>The reply for each ID.</summary>
    private enum Outcome
    {
        NotFound = -1,
        Deleted = 1,
        StillReferenced = 2,
    }

    private static void Delete(CommandContext context)
    {
        int deleted = 0;
        if (context.Database.Write<StreamValue>(context[1]) is { } stream)
        {
            context.RequireIds(first: 2);
            for (int i = 2; i < context.Count; i++)
            {
                deleted += stream.Delete(context.Id(i)) ? 1 : 0;
            }

            if (deleted > 0)
            {
                context.Database.Changed(context[1], stream, StreamEvents.Delete);
            }
        }

        context.Reply.Integer(deleted);
    }

    private static void DeleteWithChoice(CommandContext context)
    {
        StreamValue? stream = context.Database.Write<StreamValue>(context[1]);
        DeleteEach(context, stream, acknowledger: null, ParseOptions(context, first: 2));
    }

    private static void AcknowledgeAndDelete(CommandContext context)
    {
        StreamValue? stream = context.Database.Write<StreamValue>(context[1], Access.Read);
        ConsumerGroup? group = stream?.FindGroup(context[2]);
        DeleteEach(context, group is null ? null : stream, group, ParseOptions(context, first: 3));
    }

    private static void DeleteEach(
        CommandContext context, StreamValue? stream, ConsumerGroup? acknowledger, in Options options)
    {
        if (stream is not null)
        {
            context.RequireIds(options.FirstId, options.IdCount);
        }

        long length = stream?.Length ?? 0;
        bool changedGroups = false;
        context.Reply.Array(options.IdCount);
        for (int i = options.FirstId; i < options.FirstId + options.IdCount; i++)
        {
            context.Reply.Integer((int)(stream is null
                ? Outcome.NotFound
                : DeleteOne(stream, acknowledger, context.Id(i), options.References, ref changedGroups)));
        }

        if (stream is not null && (stream.Length < length || changedGroups))
        {
            context.Database.Changed(
                context[1], stream, stream.Length < length ? StreamEvents.Delete : KeyEvent.Bookkeeping);
        }
    }

    private static Outcome DeleteOne(
        StreamValue stream, ConsumerGroup? acknowledger, StreamId id, GroupReferences references, ref bool changed)
    {
        if (acknowledger is { } group && !group.RemovePending(id))
        {
            return Outcome.NotFound;
        }

        changed |= (references == GroupReferences.Delete && stream.DeleteReferences(id)) | (acknowledger is not null);

        // An acknowledged entry counts as deleted even if it had gone before.
        return references == GroupReferences.RequireNone && stream.IsReferenced(id) ? Outcome.StillReferenced
            : stream.Delete(id) || acknowledger is not null ? Outcome.Deleted
            : Outcome.NotFound;
    }

    private static Options ParseOptions(CommandContext context, int first)
    {
        GroupReferences? references = null;
        (int firstId, int count) = (0, 0);
        for (int i = first; i < context.Count;)
        {
            if (references is null && (references = context.References(i)) is not null)
            {
                i++;
                continue;
            }

            long stated = i + 1 < context.Count && context.Is(i, "ids"u8)
                ? context.Integer(i + 1, 1, long.MaxValue, "ERR Number of IDs must be a positive integer")
                : throw Errors.Syntax();
            firstId = i + 2;
            count = stated <= context.Count - firstId
                ? (int)stated
                : throw new CommandException("ERR The `numids` parameter must match the number of arguments");
            i = firstId + count;
        }

        return count > 0
            ? new Options(references ?? GroupReferences.Keep, firstId, count)
            : throw new CommandException("ERR IDS option is required");
    }

    private readonly record struct Options(GroupReferences References, int FirstId, int IdCount);
}
