using RespLru.Scripting;
using static RespLru.Commands.CommandTraits;

namespace RespLru.Commands.Scripts;

/// <summary>What the commands for scripts and for functions have in common.</summary>
internal static class ScriptArguments
{
    public const string KeysAndArguments = "numkeys [key [key ...]] [arg [arg ...]]";

    public const CommandTraits RunsLua = NoScript | Stale | SkipMonitor | NoMandatoryKeys;

    public static KeySpec CountedKeys => KeySpec.NoKeys.AndCountedAt(2);

    public static int KeyCount(CommandContext context, string notAnInteger = Errors.NotAnIntegerText)
    {
        long count = context.Integer(2, notAnInteger);
        if (count > context.Count - ScriptEngine.FirstKey)
        {
            throw new CommandException("ERR Number of keys can't be greater than number of args");
        }

        return count >= 0 ? (int)count : throw new CommandException("ERR Number of keys can't be negative");
    }

    /// <summary>Whether a request runs a script or function that is flagged <c>no-writes</c>.</summary>
    public static bool DeclaresNoWrites(CommandContext context)
    {
        ScriptTraits? traits = context.Command.Name switch
        {
            "eval" => TraitsIfValid(context[1]),
            "evalsha" => context.Server.ModuleIfUsed<ScriptCache>()?.Peek(context[1])?.Traits,
            "fcall" => context.Server.ModuleIfUsed<FunctionRegistry>()?.Find(context.Text(1))?.Traits,
            _ => null,
        };
        return traits?.HasFlag(ScriptTraits.NoWrites) == true;
    }

    /// <summary>Whether a FLUSH subcommand has no option, or one of the two that are the same here.</summary>
    public static bool IsValidFlush(CommandContext context) =>
        context.Count == 2 || (context.Count == 3 && (context.Is(2, "sync"u8) || context.Is(2, "async"u8)));

    private static ScriptTraits? TraitsIfValid(ReadOnlySpan<byte> source)
    {
        try
        {
            return Shebang.ReadTraits(source);
        }
        catch (CommandException)
        {
            // The command reports it when it runs.
            return null;
        }
    }
}
