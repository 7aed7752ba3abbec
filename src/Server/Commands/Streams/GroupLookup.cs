using RespLru.Engine;
using RespLru.Values.Streams;

namespace RespLru.Commands.Streams;

/// <summary>Finds the group that a command names, or gives one of Redis's two NOGROUP errors.</summary>
internal static class GroupLookup
{
    /// <summary>Looks up both the key and the group, to read. Either may be what is missing.</summary>
    public static ConsumerGroup RequireGroup(
        this CommandContext context, int keyAt, int groupAt, string errorSuffix = "") =>
        context.Database.Read<StreamValue>(context[keyAt])?.FindGroup(context[groupAt])
        ?? throw context.NoKeyOrGroup(keyAt, groupAt, errorSuffix);

    public static CommandException NoKeyOrGroup(
        this CommandContext context, int keyAt, int groupAt, string suffix = "") =>
        new($"NOGROUP No such key '{Quote(context, keyAt)}' or consumer group '{Quote(context, groupAt)}'{suffix}");

    /// <summary>The group of a subcommand whose arguments start with a key and a group.</summary>
    public static ConsumerGroup GroupIn(this CommandContext context, StreamValue stream) =>
        stream.FindGroup(context[3])
        ?? throw new CommandException(
            $"NOGROUP No such consumer group '{Quote(context, 3)}' for key name '{Quote(context, 2)}'");

    private static string Quote(CommandContext context, int index) => Errors.Quote(context[index], int.MaxValue);
}
