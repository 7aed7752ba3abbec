using System.Text;
using RespLru.Engine;
using RespLru.Protocol;
using RespLru.Scripting;
using RespLru.Text;
using static RespLru.Commands.Scripts.ScriptArguments;
using static RespLru.Engine.CommandTraits;
using static RespLru.Engine.KeySpec;

namespace RespLru.Commands.Scripts;

/// <summary>Calling Lua functions, and managing their libraries.</summary>
internal sealed class FunctionCommands(FunctionRegistry functions, ScriptSupervisor supervisor)
{
    private const string EngineName = "LUA";

    public CommandFamily Family => new("scripting", AclCategories.Scripting,
    [
        new("fcall", "7.0.0", -3, RunsLua | MayReplicate, CountedKeys(KeyUse.Modify), $"function {KeysAndArguments}",
            "Calls a function.", Call)
        { TraitsOfRequest = context => Declared(context, functions.Find(context.Text(1))?.Traits) },
        new("fcall_ro", "7.0.0", -3, RunsLua | ReadOnly, CountedKeys(KeyUse.Read), $"function {KeysAndArguments}",
            "Calls a function that is flagged no-writes.", Call)
        { TraitsOfRequest = context => Declared(context, functions.Find(context.Text(1))?.Traits) },
        Command.Container("function", "7.0.0", "Manages libraries of Lua functions."),
        new("function|delete", "7.0.0", 3, Write | NoScript, NoKeys, "library-name", "Deletes a library.", Delete),
        new("function|flush", "7.0.0", -2, Write | NoScript, NoKeys, "[ASYNC | SYNC]", "Deletes every library.", Flush),
        new("function|kill", "7.0.0", 2, NoScript | AllowBusy, NoKeys, "",
            "Stops the running function, unless it has written.", Kill),
        new("function|list", "7.0.0", -2, NoScript, NoKeys, "[LIBRARYNAME library-name-pattern] [WITHCODE]",
            "Describes the libraries.", List),
        new("function|load", "7.0.0", -3, Write | DenyOom | NoScript, NoKeys, "[REPLACE] function-code",
            "Loads a library.", Load),
        new("function|stats", "7.0.0", 2, NoScript | AllowBusy, NoKeys, "", "Tells what is running and what is loaded.",
            Stats),
    ]);

    private void Call(CommandContext context)
    {
        RegisteredFunction function = functions.Find(context.Text(1))
            ?? throw new CommandException("ERR Function not found");
        functions.Run(
            context, function, KeyCount(context, "ERR Bad number of keys provided"), context.Command.Has(ReadOnly));
    }

    private void Delete(CommandContext context)
    {
        if (!functions.Delete(context.Text(2)))
        {
            throw new CommandException("ERR Library not found");
        }

        context.RecordAsSent();
        context.Reply.Ok();
    }

    private void Flush(CommandContext context)
    {
        if (!IsValidFlush(context))
        {
            throw context.Count > 3
                ? Errors.SubcommandSyntax(context.Request)
                : new CommandException("ERR FUNCTION FLUSH only supports SYNC|ASYNC option");
        }

        functions.Flush();
        context.RecordAsSent();
        context.Reply.Ok();
    }

    private void Kill(CommandContext context)
    {
        supervisor.Kill(isFunction: true);
        context.Reply.Ok();
    }

    private void Load(CommandContext context)
    {
        int last = context.Count - 1;
        for (int i = 2; i < last; i++)
        {
            if (!context.Is(i, "replace"u8))
            {
                throw new CommandException($"ERR Unknown option given: {Errors.Quote(context[i])}");
            }
        }

        functions.Load(
            [context[last].ToArray()], last > 2 ? LibraryPolicy.Replace : LibraryPolicy.Append,
            isTimed: !context.Client.IsReplay);
        context.RecordAsSent();
        context.Reply.Bulk(Shebang.ReadLibraryName(context[last]));
    }

    private void List(CommandContext context)
    {
        (bool withCode, byte[]? pattern) = (false, null);
        for (int i = 2; i < context.Count; i++)
        {
            if (!withCode && context.Is(i, "withcode"u8))
            {
                withCode = true;
            }
            else if (pattern is null && context.Is(i, "libraryname"u8))
            {
                pattern = ++i < context.Count
                    ? context[i].ToArray()
                    : throw new CommandException("ERR library name argument was not given");
            }
            else
            {
                throw new CommandException($"ERR Unknown argument {Errors.Quote(context[i])}");
            }
        }

        FunctionLibrary[] libraries = [.. functions.Libraries.Where(library =>
            pattern is null || Glob.IsMatch(pattern, Encoding.Latin1.GetBytes(library.Name), ignoreCase: true))];
        context.Reply.Array(libraries.Length);
        foreach (FunctionLibrary library in libraries)
        {
            Describe(context.Reply, library, withCode);
        }
    }

    private static void Describe(ReplyWriter reply, FunctionLibrary library, bool withCode)
    {
        reply.Map(withCode ? 4 : 3);
        reply.Bulk("library_name");
        reply.Bulk(library.Name);
        reply.Bulk("engine");
        reply.Bulk(EngineName);
        reply.Bulk("functions");
        reply.Array(library.Functions.Count);
        foreach (RegisteredFunction function in library.Functions)
        {
            Describe(reply, function);
        }

        if (withCode)
        {
            reply.Bulk("library_code");
            reply.Bulk(library.Source);
        }
    }

    private static void Describe(ReplyWriter reply, RegisteredFunction function)
    {
        reply.Map(3);
        reply.Bulk("name");
        reply.Bulk(function.Name);
        reply.Bulk("description");
        if (function.Description is null)
        {
            reply.Null();
        }
        else
        {
            reply.Bulk(function.Description);
        }

        string[] flags = ScriptTraitNames.Of(function.Traits);
        reply.Bulk("flags");
        reply.Set(flags.Length);
        Array.ForEach(flags, reply.Status);
    }

    private void Stats(CommandContext context)
    {
        ReplyWriter reply = context.Reply;
        reply.Map(2);
        reply.Bulk("running_script");
        if (supervisor.Running is { } running)
        {
            Describe(reply, running.IsFunction ? running : throw new CommandException(supervisor.BusyError()));
        }
        else
        {
            reply.Null();
        }

        reply.Bulk("engines");
        reply.Map(1);
        reply.Bulk(EngineName);
        reply.Map(2);
        reply.Bulk("libraries_count");
        reply.Integer(functions.Libraries.Count);
        reply.Bulk("functions_count");
        reply.Integer(functions.FunctionCount);
    }

    private static void Describe(ReplyWriter reply, RunningScript running)
    {
        reply.Map(3);
        reply.Bulk("name");
        reply.Bulk(running.Name);
        reply.Bulk("command");
        reply.Array(running.Request.Count);
        for (int i = 0; i < running.Request.Count; i++)
        {
            reply.Bulk(running.Request[i]);
        }

        reply.Bulk("duration_ms");
        reply.Integer((long)running.Elapsed.TotalMilliseconds);
    }
}
