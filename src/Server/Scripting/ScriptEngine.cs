using Microsoft.Extensions.Logging;
using RespLru.Configuration;
using RespLru.Engine;
using RespLru.Lua.Compiler;
using RespLru.Lua.Libraries;
using RespLru.Lua.Runtime;
using RespLru.Protocol;

namespace RespLru.Scripting;

/// <summary>A sandboxed Lua state joined to a server. EVAL has one, and functions have another.</summary>
internal sealed class ScriptEngine : ILuaHost
{
    /// <summary>The word after the command, its script or function, and the number of keys.</summary>
    public const int FirstKey = 3;

    private const long BytesWorthACollection = 64 << 20;

    private readonly ServerSettings _settings;
    private readonly ScriptSupervisor _supervisor;
    private readonly Action<MemoryCensus> _visitRoots;
    private readonly bool _forFunctions;
    private readonly ChunkName _chunk;

    /// <param name="settings">Its limits.</param>
    /// <param name="supervisor">Watches whichever script runs.</param>
    /// <param name="log">Where <c>redis.log</c> writes.</param>
    /// <param name="forFunctions">Whether it serves FCALL rather than EVAL.</param>
    /// <param name="visitRoots">Reports the compiled code that its owner keeps.</param>
    public ScriptEngine(
        ServerSettings settings, ScriptSupervisor supervisor, ILogger log, bool forFunctions,
        Action<MemoryCensus> visitRoots)
    {
        (_settings, _supervisor, _forFunctions, _visitRoots) = (settings, supervisor, forFunctions, visitRoots);
        _chunk = new ChunkName(forFunctions ? "@user_function"u8 : "@user_script"u8);
        Redis = new RedisLibrary(supervisor.Bridge, Fields, settings.RedisVersion.Reported, log);
        State = new LuaState(this);
        StandardLibraries.Open(State, TimeProvider.System);
        State.Globals.Define("redis", Redis.Create(forFunctions));
        Sandbox.ForbidUnknownNames(State.Globals);
        Sandbox.Freeze(State.Globals);
        Sandbox.Freeze(State.StringMetatable);
    }

    public LuaState State { get; }

    public ReplyFields Fields { get; } = new();

    public RedisLibrary Redis { get; }

    /// <summary>Takes the supervisor's place while a library loads.</summary>
    public Action? LoadWatch { get; set; }

    public long MemoryLimitBytes => _settings.LuaMemoryLimitBytes;

    /// <summary>The keys and the arguments of an EVAL or FCALL, as tables.</summary>
    public static (LuaTable Keys, LuaTable Arguments) Inputs(Request request, int keyCount) =>
        (Words(request, FirstKey..(FirstKey + keyCount)), Words(request, (FirstKey + keyCount)..));

    public void Poll()
    {
        _supervisor.Poll();
        LoadWatch?.Invoke();
    }

    public void VisitRoots(MemoryCensus census) => _visitRoots(census);

    /// <summary>Compiles source, which may start with a valid shebang.</summary>
    public Prototype Compile(byte[] source)
    {
        try
        {
            return LuaCompiler.Compile(Shebang.Body(source), _chunk, State.Budget);
        }
        catch (Exception failure) when (failure is LuaException or ScriptAbortedException)
        {
            string what = _forFunctions ? "function" : "script (new function)";
            throw new CommandException($"ERR Error compiling {what}: {failure.Message}{Shebang.EncodingHint(source)}");
        }
    }

    /// <summary>Calls a function for a client, and replies with its result or its error.</summary>
    public void Run(CommandContext context, ScriptCall script, params ReadOnlySpan<LuaValue> arguments)
    {
        _supervisor.Begin(context, script, _forFunctions);
        ReplyWriter reply = context.Reply;
        int mark = reply.Mark;
        long allocatedBefore = GC.GetAllocatedBytesForCurrentThread();
        bool ranOutOfMemory = false;
        try
        {
            LuaValue result = State.MainThread.Invoke(script.Function, arguments);
            State.MainThread.Push(result);
            new ReplyEncoder(reply, Fields, State.Budget, _supervisor.Bridge.IsResp3).Write(result);
        }
        catch (Exception failure) when (IsScriptFailure(failure))
        {
            bool isCounted = (failure as LuaException)?.Value.AsTable?[Fields.IsCounted].Kind == LuaKind.True;
            ranOutOfMemory = failure is OutOfMemoryException or ScriptAbortedException { Message: Budget.OutOfMemory };
            reply.Output.Rewind(mark);
            ReplyEncoder.WriteError(reply, Describe(failure) + Origin(script.Name), isCounted);
        }
        finally
        {
            Reset();
            _supervisor.End();
        }

        // The server allocates so little that no collection might come to give a runaway script's memory back.
        if (ranOutOfMemory && GC.GetAllocatedBytesForCurrentThread() - allocatedBefore >= BytesWorthACollection)
        {
            GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        }
    }

    /// <summary>Calls a library's top-level code.</summary>
    public void RunLoader(Closure body)
    {
        try
        {
            State.MainThread.Invoke(body);
        }
        catch (Exception failure) when (IsScriptFailure(failure))
        {
            throw new CommandException($"ERR Error registering functions: {Describe(failure)}");
        }
        finally
        {
            Reset();
        }
    }

    private static LuaTable Words(Request request, Range range)
    {
        (int first, int count) = range.GetOffsetAndLength(request.Count);
        LuaValue[] items = count == 0 ? [] : new LuaValue[count];
        for (int i = 0; i < count; i++)
        {
            items[i] = new LuaString(request[first + i]);
        }

        return LuaTable.OfList(items);
    }

    // The process itself may have less memory than the limit allows.
    private static bool IsScriptFailure(Exception failure) =>
        failure is LuaException or ScriptAbortedException or OutOfMemoryException;

    private string Describe(Exception failure)
    {
        if (failure is not LuaException { Value: var error })
        {
            return "ERR " + (failure is OutOfMemoryException ? Budget.OutOfMemory : failure.Message);
        }

        return error.AsTable is not { } table
            ? "ERR " + BaseLibrary.Describe(State, error).ToMessage()
            : table[Fields.Error].ToText() is { } text ? text.ToMessage() : "ERR unknown error";
    }

    /// <summary>Where an error arose. The calls that it passed through are still on the thread.</summary>
    private string Origin(string name)
    {
        CallFrame? frame = State.MainThread.Frame;
        while (frame is { Closure: null })
        {
            frame = frame.Caller;
        }

        return frame is null ? "" : $" script: {name}, on {frame.Closure!.Prototype.Chunk.Source}:{frame.Line}.";
    }

    private void Reset()
    {
        State.MainThread.Reset();
        State.MainThread.Environment = State.Globals;
        State.NativeDepth = 0;
    }
}

/// <summary>
/// A function to run for a client, with the name that its errors carry and the rules that it runs under.
/// </summary>
internal readonly record struct ScriptCall(string Name, LuaFunction Function, ScriptTraits Traits, bool MustBeReadOnly);
