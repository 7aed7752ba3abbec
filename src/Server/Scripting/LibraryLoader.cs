using System.Diagnostics;
using Microsoft.Extensions.Logging;
using RespLru.Configuration;
using RespLru.Engine;
using RespLru.Lua.Runtime;

namespace RespLru.Scripting;

/// <summary>
/// Runs a library's top-level code, and collects the functions that it registers. Libraries look up globals through
/// an empty table. It leads to little more than <c>redis.register_function</c> during a load, and to the whole
/// sandbox at other times.
/// </summary>
internal sealed class LibraryLoader
{
    private static readonly TimeSpan LoadTimeLimit = TimeSpan.FromMilliseconds(500);

    private readonly LuaTable _environment =
        new() { Metatable = new LuaTable { IsReadOnly = true }, IsReadOnly = true };
    private readonly LuaTable _loadGlobals = new();

    // These two are null between loads.
    private Dictionary<string, RegisteredFunction>? _registered;
    private Stopwatch? _loadTime;

    public LibraryLoader(
        ServerSettings settings, ScriptSupervisor supervisor, ILogger log,
        Func<IEnumerable<RegisteredFunction>> loadedFunctions)
    {
        Engine = new ScriptEngine(settings, supervisor, log, forFunctions: true, census =>
        {
            foreach (RegisteredFunction function in loadedFunctions().Concat(_registered?.Values.AsEnumerable() ?? []))
            {
                census.Visit(function.Callback);
                census.Add(TextBytes(function));
            }
        });

        LuaTable redis = Engine.Redis.CreateCommon();
        redis.Define("register_function", Register);
        Sandbox.ForbidUnknownNames(redis);
        _loadGlobals.Define("redis", redis);
        Sandbox.ForbidUnknownNames(_loadGlobals);
        Sandbox.Freeze(_loadGlobals);
    }

    public ScriptEngine Engine { get; }

    public FunctionLibrary Load(string name, byte[] source, bool isTimed)
    {
        var body = new Closure(Engine.Compile(source), [], _environment);
        _registered = new(StringComparer.OrdinalIgnoreCase);
        _environment.Metatable!.Define("__index", _loadGlobals);
        Engine.LoadWatch = isTimed ? CheckLoadTime : null;
        try
        {
            Engine.RunLoader(body);
            return _registered.Count > 0
                ? new FunctionLibrary(name, source, [.. _registered.Values])
                : throw new CommandException("ERR No functions registered");
        }
        finally
        {
            _environment.Metatable.Define("__index", Engine.State.Globals);
            (_registered, _loadTime, Engine.LoadWatch) = (null, null, null);
        }
    }

    private static long TextBytes(RegisteredFunction function) =>
        sizeof(char) * ((long)function.Name.Length + (function.Description?.Length ?? 0));

    private static ScriptTraits? ReadTraits(LuaTable flags)
    {
        ScriptTraits? traits = ScriptTraits.None;
        for (int i = 1; !flags[i].IsNil; i++)
        {
            traits |= ScriptTraitNames.Parse(flags[i].ToText()?.ToString().ToLowerInvariant() ?? "");
        }

        return traits;
    }

    private void CheckLoadTime()
    {
        if ((_loadTime ??= Stopwatch.StartNew()).Elapsed > LoadTimeLimit)
        {
            throw new ScriptAbortedException("FUNCTION LOAD timeout");
        }
    }

    private int Register(Call call)
    {
        if (_registered is null)
        {
            throw Refuse("redis.register_function can only be called on FUNCTION LOAD command");
        }

        RegisteredFunction function = call.Count switch
        {
            1 => ReadNamedArguments(call[1].AsTable ?? throw Refuse(
                "calling redis.register_function with a single argument is only applicable to Lua table "
                + "(representing named arguments).")),
            2 => new RegisteredFunction(
                call[1].ToText()?.ToString()
                    ?? throw Refuse("first argument to redis.register_function must be a string"),
                call[2].Reference as LuaFunction
                    ?? throw Refuse("second argument to redis.register_function must be a function"),
                ScriptTraits.None,
                null),
            _ => throw Refuse("wrong number of arguments to redis.register_function"),
        };
        call.Budget.Reserve(TextBytes(function));
        return !FunctionLibrary.IsValidName(function.Name) ? throw Engine.Fields.Raise(FunctionLibrary.InvalidName)
            : _registered.TryAdd(function.Name, function) ? 0
            : throw Refuse("Function already exists in the library");
    }

    private RegisteredFunction ReadNamedArguments(LuaTable arguments)
    {
        (string? name, LuaFunction? callback, ScriptTraits traits, string? description) = (null, null, default, null);
        for (int position = 0; arguments.TryGetNext(ref position, out LuaValue key, out LuaValue value);)
        {
            switch (key.ToText()?.ToString().ToLowerInvariant())
            {
                case null:
                    throw Refuse("named argument key given to redis.register_function is not a string");
                case "function_name":
                    name = value.ToText()?.ToString() ?? throw Mistyped("function_name", "a string");
                    break;
                case "description":
                    description = value.ToText()?.ToString() ?? throw Mistyped("description", "a string");
                    break;
                case "callback":
                    callback = value.Reference as LuaFunction ?? throw Mistyped("callback", "a function");
                    break;
                case "flags":
                    traits = ReadTraits(value.AsTable ?? throw Refuse(
                            "flags argument to redis.register_function must be a table representing function flags"))
                        ?? throw Refuse("unknown flag given");
                    break;
                default:
                    throw Refuse("unknown argument given to redis.register_function");
            }
        }

        return new RegisteredFunction(
            name ?? throw Refuse("redis.register_function must get a function name argument"),
            callback ?? throw Refuse("redis.register_function must get a callback argument"),
            traits,
            description);
    }

    private LuaException Mistyped(string argument, string type) =>
        Refuse($"{argument} argument given to redis.register_function must be {type}");

    private LuaException Refuse(string reason) => Engine.Fields.Raise("ERR " + reason);
}
