using RespLru.Engine;
using RespLru.Protocol;

namespace RespLru.Commands.Operations.Descriptions;

/// <summary>COMMAND DOCS, from which redis-cli makes its hints and its help.</summary>
internal static class CommandDocsReply
{
    public static void Write(ReplyWriter reply, IReadOnlyList<Command> commands)
    {
        reply.Map(commands.Count);
        foreach (Command command in commands)
        {
            IReadOnlyList<SyntaxArgument> arguments = SyntaxParser.Parse(command.Syntax);
            reply.Bulk(command.Name);
            bool isInRedis = command.Since != Command.NotInRedis;
            reply.Map(2 + Count(isInRedis, arguments.Count > 0, command.Subcommands is not null));
            reply.Field("summary", command.Summary);
            if (isInRedis)
            {
                reply.Field("since", command.Since);
            }

            reply.Field("group", command.Group);
            WriteArguments(reply, arguments);
            if (command.Subcommands is { } subcommands)
            {
                reply.Bulk("subcommands");
                Write(reply, subcommands.Commands);
            }
        }
    }

    private static void WriteArguments(ReplyWriter reply, IReadOnlyList<SyntaxArgument> arguments)
    {
        if (arguments.Count > 0)
        {
            reply.Bulk("arguments");
            reply.ArrayOf(arguments, argument => WriteArgument(reply, argument));
        }
    }

    private static void WriteArgument(ReplyWriter reply, SyntaxArgument argument)
    {
        string[] flags =
        [
            .. argument.IsOptional ? ["optional"] : Array.Empty<string>(),
            .. argument.Repeats ? ["multiple"] : Array.Empty<string>(),
            .. argument.TokenRepeats ? ["multiple_token"] : Array.Empty<string>(),
        ];
        reply.Map(2 + Count(argument.Token is not null, flags.Length > 0, argument.Parts.Count > 0));
        reply.Field("name", argument.Name);
        reply.Field("type", argument.Type);
        if (argument.Token is not null)
        {
            reply.Field("token", argument.Token);
        }

        if (flags.Length > 0)
        {
            reply.Bulk("flags");
            reply.Flags(flags);
        }

        WriteArguments(reply, argument.Parts);
    }

    private static int Count(params ReadOnlySpan<bool> conditions) => conditions.Count(true);
}
