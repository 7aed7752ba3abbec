using RespLru.Engine;
using RespLru.Values.Streams;
using static RespLru.Engine.CommandTraits;
using static RespLru.Engine.KeySpec;

namespace RespLru.Commands.Streams;

/// <summary>XGROUP: making and removing consumer groups and their consumers.</summary>
internal static class GroupCommands
{
    private const int FirstOption = 5;

    public static CommandFamily Family => new("stream", AclCategories.Stream,
    [
        Command.Container("xgroup", "5.0.0", "Manages consumer groups."),
        new("xgroup|create", "5.0.0", -5, Write | DenyOom, KeyRange(2, 2, KeyUse.Insert),
            "key group <id | $> [MKSTREAM] [ENTRIESREAD entries-read]",
            "Makes a group that reads the entries after an ID.", Create)
        { LaterOptions = [LaterOption.Keywords("7.0.0", "ENTRIESREAD")] },
        new("xgroup|setid", "5.0.0", -5, Write, KeyRange(2, 2, KeyUse.Update),
            "key group <id | $> [ENTRIESREAD entries-read]", "Sets the ID after which a group reads.", SetId)
        { LaterOptions = [LaterOption.Keywords("7.0.0", "ENTRIESREAD")] },
        new("xgroup|destroy", "5.0.0", 4, Write, KeyRange(2, 2, KeyUse.Delete), "key group", "Removes a group.",
            Destroy),
        new("xgroup|createconsumer", "6.2.0", 5, Write | DenyOom, KeyRange(2, 2, KeyUse.Insert), "key group consumer",
            "Adds a consumer to a group.", CreateConsumer),
        new("xgroup|delconsumer", "5.0.0", 5, Write, KeyRange(2, 2, KeyUse.Delete), "key group consumer",
            "Removes a consumer and its pending entries.", DeleteConsumer),
    ]);

    private static void Create(CommandContext context)
    {
        (bool mayCreate, long entriesRead) = ParseOptions(context, allowsMkStream: true);
        StreamValue stream = mayCreate ? context.WriteOrCreateStream(2) : OpenStream(context);
        if (context.Count > FirstOption + 3)
        {
            throw Errors.SubcommandSyntax(context.Request);
        }

        StreamId id = context[4] is [(byte)'$'] ? stream.LastId : context.Id(4);
        if (stream.AddGroup(context[3], id, Math.Min(entriesRead, stream.EntriesAdded)) is null)
        {
            throw new CommandException("BUSYGROUP Consumer Group name already exists");
        }

        bool existed = context.Database.Contains(context[2]);
        context.Database.Changed(
            context[2], stream, existed ? StreamEvents.CreateGroup : StreamEvents.CreateGroupAndStream);
        context.Reply.Ok();
    }

    private static void SetId(CommandContext context)
    {
        (_, long entriesRead) = ParseOptions(context, allowsMkStream: false);
        StreamValue stream = OpenStream(context);
        ConsumerGroup group = context.GroupIn(stream);
        if (context.Count > FirstOption + 2)
        {
            throw Errors.SubcommandSyntax(context.Request);
        }

        group.LastDeliveredId = context[4] is [(byte)'$'] ? stream.LastId : context.IdOrExtreme(4);
        group.EntriesRead = Math.Min(entriesRead, stream.EntriesAdded);
        context.Database.Changed(context[2], stream, StreamEvents.SetGroupId);
        context.Reply.Ok();
    }

    private static void Destroy(CommandContext context)
    {
        StreamValue stream = OpenStream(context);
        ConsumerGroup? group = stream.FindGroup(context[3]);
        if (group is not null)
        {
            stream.RemoveGroup(group.Value);
            context.Database.Changed(context[2], stream, StreamEvents.DestroyGroup);
        }

        context.Reply.Integer(group is not null);
    }

    private static void CreateConsumer(CommandContext context)
    {
        StreamValue stream = OpenStream(context);
        bool created = context.GroupIn(stream).AddConsumer(context[4], context.Now) is not null;
        if (created)
        {
            context.Database.Changed(context[2], stream, StreamEvents.CreateConsumer);
        }

        context.Reply.Integer(created);
    }

    private static void DeleteConsumer(CommandContext context)
    {
        StreamValue stream = OpenStream(context);
        ConsumerGroup group = context.GroupIn(stream);
        StreamConsumer? consumer = group.FindConsumer(context[4]);
        context.Reply.Integer(consumer?.PendingCount ?? 0);
        if (consumer is not null)
        {
            group.RemoveConsumer(consumer.Value);
            context.Database.Changed(context[2], stream, StreamEvents.DeleteConsumer);
        }
    }

    private static StreamValue OpenStream(CommandContext context) =>
        context.Database.Write<StreamValue>(context[2]) ?? throw new CommandException(
            "ERR The XGROUP subcommand requires the key to exist. Note that for CREATE you may want to use the "
            + "MKSTREAM option to create an empty stream automatically.");

    private static (bool MkStream, long EntriesRead) ParseOptions(CommandContext context, bool allowsMkStream)
    {
        bool mkStream = false;
        long entriesRead = ConsumerGroup.UnknownEntriesRead;
        for (int i = FirstOption; i < context.Count; i++)
        {
            if (allowsMkStream && context.Is(i, "mkstream"u8))
            {
                mkStream = true;
            }
            else if (i + 1 < context.Count && context.Is(i, "entriesread"u8))
            {
                entriesRead = context.Integer(++i) is >= ConsumerGroup.UnknownEntriesRead and var number
                    ? number
                    : throw new CommandException("ERR value for ENTRIESREAD must be positive or -1");
            }
            else
            {
                throw Errors.SubcommandSyntax(context.Request);
            }
        }

        return (mkStream, entriesRead);
    }
}
