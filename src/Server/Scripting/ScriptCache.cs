using System.Text;
using Microsoft.Extensions.Logging;
using RespLru.Configuration;
using RespLru.Engine;
using RespLru.Lua.Runtime;
using RespLru.Text;

namespace RespLru.Scripting;

/// <summary>A compiled script.</summary>
internal sealed record Script(string Sha1, Prototype Prototype, ScriptTraits Traits, int SourceBytes);

/// <summary>
/// The scripts that EVAL and SCRIPT LOAD have compiled, by SHA-1. Those that came only by EVAL are evicted, least
/// recently used first, since a client that writes its arguments into its scripts would otherwise fill the server.
/// </summary>
internal sealed class ScriptCache
{
    public const int Sha1Length = 40;

    private const int MaxEvictableScripts = 500;

    /// <summary>
    /// Compiled code is many times its source, so evictable sources get this fraction of the memory limit.
    /// </summary>
    private const int MemoryShareDivisor = 64;

    private readonly ServerSettings _settings;
    private readonly ScriptSupervisor _supervisor;
    private readonly ILogger _log;
    private readonly Dictionary<byte[], LinkedListNode<Script>> _scripts = new(ByteStringComparer.Instance);
    private readonly Dictionary<byte[], LinkedListNode<Script>>.AlternateLookup<ReadOnlySpan<byte>> _bySha1;
    private readonly LinkedList<Script> _evictable = [];
    private readonly LuaString _keys = new("KEYS");
    private readonly LuaString _arguments = new("ARGV");
    private long _evictableBytes;
    private ScriptEngine? _engine;

    public ScriptCache(ServerSettings settings, ScriptSupervisor supervisor, ILogger log, ServerEvents events)
    {
        (_settings, _supervisor, _log) = (settings, supervisor, log);
        events.StatsReset += () => EvictedCount = 0;
        _bySha1 = _scripts.GetAlternateLookup<ReadOnlySpan<byte>>();
    }

    public int Count => _scripts.Count;

    public long EvictedCount { get; private set; }

    /// <summary>The length of the cached scripts' sources, together.</summary>
    public long SourceBytes { get; private set; }

    private ScriptEngine Engine =>
        _engine ??= new ScriptEngine(_settings, _supervisor, _log, forFunctions: false, VisitScripts);

    /// <summary>The bytes of the Lua state and its compiled scripts, as last measured.</summary>
    public long MeasureLuaBytes() => _engine?.State.Budget.BytesInUse ?? 0;

    /// <summary>The script with a SHA-1, in either letter case. This is not a use.</summary>
    public Script? Peek(ReadOnlySpan<byte> sha1) => FindNode(sha1)?.Value;

    public Script? Use(ReadOnlySpan<byte> sha1)
    {
        LinkedListNode<Script>? node = FindNode(sha1);
        if (node is { Next: not null })
        {
            _evictable.Remove(node);
            _evictable.AddLast(node);
        }

        return node?.Value;
    }

    /// <summary>Finds or compiles a script. One that is <paramref name="kept"/> is never evicted.</summary>
    public Script Load(ReadOnlySpan<byte> source, bool kept)
    {
        string sha1 = RedisLibrary.Sha1Hex(source);
        byte[] key = Encoding.ASCII.GetBytes(sha1);
        if (Use(key) is not { } script)
        {
            ScriptTraits traits = Shebang.ReadTraits(source);
            using Budget.Work work = Engine.State.Budget.BeginWork();
            script = new Script(sha1, Engine.Compile(source.ToArray()), traits, source.Length);
            _scripts.Add(key, _evictable.AddLast(script));
            _evictableBytes += source.Length;
            SourceBytes += source.Length;
        }

        if (kept)
        {
            Unlist(_scripts[key]);
        }

        EvictExcess();
        return script;
    }

    /// <summary>Runs a script with the keys and arguments of the client's command.</summary>
    public void Run(CommandContext context, Script script, int keyCount, bool mustBeReadOnly)
    {
        using Budget.Work work = Engine.State.Budget.BeginWork();
        LuaTable globals = Engine.State.Globals;
        (globals[_keys], globals[_arguments]) = ScriptEngine.Inputs(context.Request, keyCount);
        try
        {
            var function = new Closure(script.Prototype, [], globals);
            Engine.Run(context, new ScriptCall(script.Sha1, function, script.Traits, mustBeReadOnly));
        }
        finally
        {
            globals[_keys] = globals[_arguments] = false;
        }
    }

    /// <summary>Forgets every script, and whatever they changed in the Lua state.</summary>
    public void Flush()
    {
        _scripts.Clear();
        _scripts.TrimExcess();
        _evictable.Clear();
        (_evictableBytes, SourceBytes, _engine) = (0, 0, null);
    }

    private LinkedListNode<Script>? FindNode(ReadOnlySpan<byte> sha1)
    {
        Span<byte> key = stackalloc byte[Sha1Length];
        Ascii.ToLower(sha1, key, out int length);
        return sha1.Length == Sha1Length && _bySha1.TryGetValue(key[..length], out LinkedListNode<Script>? node)
            ? node
            : null;
    }

    private void Unlist(LinkedListNode<Script> node)
    {
        if (node.List is not null)
        {
            _evictable.Remove(node);
            _evictableBytes -= node.Value.SourceBytes;
        }
    }

    private void EvictExcess()
    {
        long maxBytes = _settings.LuaMemoryLimitBytes / MemoryShareDivisor;
        while (_evictable.Count > MaxEvictableScripts || (_evictable.Count > 1 && _evictableBytes > maxBytes))
        {
            LinkedListNode<Script> oldest = _evictable.First!;
            Unlist(oldest);
            _scripts.Remove(Encoding.ASCII.GetBytes(oldest.Value.Sha1));
            SourceBytes -= oldest.Value.SourceBytes;
            EvictedCount++;
        }
    }

    private void VisitScripts(MemoryCensus census)
    {
        foreach (LinkedListNode<Script> node in _scripts.Values)
        {
            census.Visit(node.Value.Prototype);
        }
    }
}
