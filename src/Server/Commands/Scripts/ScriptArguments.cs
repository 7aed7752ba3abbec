using RespLru.Engine;
using RespLru.Scripting;
using static RespLru.Engine.CommandTraits;

namespace RespLru.Commands.Scripts;

/// <summary>What the commands for scripts and for functions have in common.</summary>
internal static class ScriptArguments
{
    public const string KeysAndArguments = "numkeys [key [key ...]] [arg [arg ...]]";

    public const CommandTraits RunsLua = RunsScript | NoScript | Stale | SkipMonitor | NoMandatoryKeys;

    public static KeySpec CountedKeys(KeyUse use) => KeySpec.NoKeys.AndCountedAt(2, use);

    public static int KeyCount(CommandContext context, string notAnInteger = Errors.NotAnIntegerText)
    {
        long count = context.Integer(2, notAnInteger);
        if (count > context.Count - ScriptEngine.FirstKey)
        {
            throw new CommandException("ERR Number of keys can't be greater than number of args");
        }

        return count >= 0 ? (int)count : throw new CommandException("ERR Number of keys can't be negative");
    }

    /// <summary>
    /// The traits of a request that runs a script, which follow from the flags that the script declares. One that
    /// declares none, or is not known, is judged call by call instead.
    /// </summary>
    public static CommandTraits Declared(CommandContext context, ScriptTraits? script)
    {
        CommandTraits traits = context.Command.Traits;
        traits &= script is { } known && !known.HasFlag(ScriptTraits.AllowStale) ? ~Stale : traits;
        return script is not { } flags || flags.HasFlag(ScriptTraits.Undeclared) ? traits
            : flags.HasFlag(ScriptTraits.NoWrites) ? traits & ~MayReplicate
            : traits | Write | (flags.HasFlag(ScriptTraits.AllowOom) ? None : DenyOom);
    }

    /// <summary>Whether a FLUSH subcommand has no option, or one of the two that are the same here.</summary>
    public static bool IsValidFlush(CommandContext context) =>
        context.Count == 2 || (context.Count == 3 && (context.Is(2, "sync"u8) || context.Is(2, "async"u8)));

    public static ScriptTraits? TraitsIfValid(ReadOnlySpan<byte> source)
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
