using RespLru.Engine;
using RespLru.Scripting;
using static RespLru.Commands.Scripts.ScriptArguments;
using static RespLru.Engine.CommandTraits;
using static RespLru.Engine.KeySpec;

namespace RespLru.Commands.Scripts;

/// <summary>Running Lua scripts, and managing their cache.</summary>
internal sealed class EvalCommands(ScriptCache scripts, ScriptSupervisor supervisor)
{
    private const string NoSuchScript = "NOSCRIPT No matching script. Please use EVAL.";

    public CommandFamily Family => new("scripting", AclCategories.Scripting,
    [
        new("eval", "2.6.0", -3, RunsLua | MayReplicate, CountedKeys(KeyUse.Modify), $"script {KeysAndArguments}",
            "Runs a Lua script.", Evaluate)
        { TraitsOfRequest = static context => Declared(context, TraitsIfValid(context[1])) },
        new("eval_ro", "7.0.0", -3, RunsLua | ReadOnly, CountedKeys(KeyUse.Read), $"script {KeysAndArguments}",
            "Runs a Lua script that may not write.", Evaluate)
        { TraitsOfRequest = static context => Declared(context, TraitsIfValid(context[1])) },
        new("evalsha", "2.6.0", -3, RunsLua | MayReplicate, CountedKeys(KeyUse.Modify), $"sha1 {KeysAndArguments}",
            "Runs a cached Lua script.", EvaluateCached)
        { TraitsOfRequest = context => Declared(context, scripts.Peek(context[1])?.Traits) },
        new("evalsha_ro", "7.0.0", -3, RunsLua | ReadOnly, CountedKeys(KeyUse.Read), $"sha1 {KeysAndArguments}",
            "Runs a cached Lua script that may not write.", EvaluateCached)
        { TraitsOfRequest = context => Declared(context, scripts.Peek(context[1])?.Traits) },
        Command.Container("script", "2.6.0", "Manages Lua scripts."),
        new("script|debug", "3.2.0", 3, NoScript, NoKeys, "<YES | SYNC | NO>",
            "Accepts only NO: there is no Lua debugger.", SetDebugMode),
        new("script|exists", "2.6.0", -3, NoScript, NoKeys, "sha1 [sha1 ...]", "Tells which scripts are cached.",
            Exists),
        new("script|flush", "2.6.0", -2, NoScript, NoKeys, "[ASYNC | SYNC]", "Empties the script cache.", Flush)
        { LaterOptions = [LaterOption.WordsPast("6.2.0", 2)] },
        new("script|kill", "2.6.0", 2, NoScript | AllowBusy, NoKeys, "",
            "Stops the running script, unless it has written.", Kill),
        new("script|load", "2.6.0", 3, NoScript | Stale, NoKeys, "script",
            "Caches a script for good, and gives its SHA-1.", Load),
    ]);

    private void Evaluate(CommandContext context)
    {
        int keyCount = KeyCount(context);
        scripts.Run(context, scripts.Load(context[1], kept: false), keyCount, context.Command.Has(ReadOnly));
    }

    private void EvaluateCached(CommandContext context)
    {
        int keyCount = context[1].Length == ScriptCache.Sha1Length ? KeyCount(context) : 0;
        if (scripts.Use(context[1]) is { } script)
        {
            scripts.Run(context, script, keyCount, context.Command.Has(ReadOnly));
        }
        else
        {
            // Clients ask first and load afterwards, so this is routine, and not worth an exception.
            context.Reply.Error(NoSuchScript);
        }
    }

    private static void SetDebugMode(CommandContext context)
    {
        if (!context.Is(2, "no"u8))
        {
            throw new CommandException(context.Is(2, "yes"u8) || context.Is(2, "sync"u8)
                ? "ERR this server has no Lua debugger"
                : "ERR Use SCRIPT DEBUG YES/SYNC/NO");
        }

        context.Reply.Ok();
    }

    private void Exists(CommandContext context)
    {
        context.Reply.Array(context.Count - 2);
        for (int i = 2; i < context.Count; i++)
        {
            context.Reply.Integer(scripts.Peek(context[i]) is not null);
        }
    }

    private void Flush(CommandContext context)
    {
        if (!IsValidFlush(context))
        {
            throw new CommandException("ERR SCRIPT FLUSH only support SYNC|ASYNC option");
        }

        scripts.Flush();
        context.Reply.Ok();
    }

    private void Kill(CommandContext context)
    {
        supervisor.Kill(isFunction: false);
        context.Reply.Ok();
    }

    private void Load(CommandContext context) =>
        context.Reply.Bulk(scripts.Load(context[2], kept: true).Sha1);
}
