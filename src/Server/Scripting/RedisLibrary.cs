using System.Text;
using Microsoft.Extensions.Logging;
using RespLru.Engine;
using RespLru.Hashing;
using RespLru.Lua.Runtime;

namespace RespLru.Scripting;

/// <summary>The <c>redis</c> table.</summary>
internal sealed class RedisLibrary(CommandBridge bridge, ReplyFields fields, Version version, ILogger log)
{
    /// <summary>In the order of <c>redis.LOG_DEBUG</c> to <c>redis.LOG_WARNING</c>.</summary>
    private static readonly LogLevel[] LogLevels =
        [LogLevel.Trace, LogLevel.Debug, LogLevel.Information, LogLevel.Warning];

    public static string Sha1Hex(ReadOnlySpan<byte> text) => Convert.ToHexStringLower(Sha.Sha1(text));

    /// <summary>The part that a library may use while it loads.</summary>
    public LuaTable CreateCommon()
    {
        var library = new LuaTable();
        library.Define("REDIS_VERSION", version.ToString());
        library.Define("REDIS_VERSION_NUM", (version.Major << 16) | (version.Minor << 8) | version.Build);
        library.Define("LOG_DEBUG", 0);
        library.Define("LOG_VERBOSE", 1);
        library.Define("LOG_NOTICE", 2);
        library.Define("LOG_WARNING", 3);
        library.Define("log", Log);
        return library;
    }

    public LuaTable Create(bool forFunctions)
    {
        LuaTable library = CreateCommon();
        library.Define("call", Execute);
        library.Define("pcall", call => call.Return(bridge.Execute(call, fields, out _)));
        library.Define("error_reply", call => call.Return(ErrorReply(call)));
        library.Define("status_reply", call => call.Return(
            OnlyString(call) is { } text ? ReplyFields.Wrap(fields.Status, text) : WrongArguments()));
        library.Define("sha1hex", call => call.Count == 1
            ? call.Return(Sha1Hex(call[1].IsText ? call.String(1).Span : []))
            : throw fields.Raise("ERR wrong number of arguments"));
        library.Define("setresp", SetProtocol);
        library.Define("acl_check_cmd", call => call.Return(bridge.MayRun(call, fields)));

        library.Define("REPL_NONE", (int)EffectTargets.None);
        library.Define("REPL_AOF", (int)EffectTargets.Log);
        library.Define("REPL_REPLICA", (int)EffectTargets.Replicas);
        library.Define("REPL_SLAVE", (int)EffectTargets.Replicas);
        library.Define("REPL_ALL", (int)EffectTargets.All);
        library.Define("set_repl", SetEffectTargets);
        if (!forFunctions)
        {
            // Scripts are always replicated by their effects, and there is no debugger.
            library.Define("replicate_commands", static call => call.Return(true));
            library.Define("breakpoint", static call => call.Return(false));
            library.Define("debug", static _ => 0);
        }

        return library;
    }

    private static LuaString? OnlyString(Call call) => call.Count == 1 ? call[1].AsString : null;

    private static long IntegerOrZero(LuaValue value) =>
        value.TryGetNumber(out double number) ? Truncation.ToSigned(number) : 0;

    private int Execute(Call call)
    {
        LuaValue reply = bridge.Execute(call, fields, out bool failed);
        return failed ? throw new LuaException(reply) : call.Return(reply);
    }

    private LuaTable WrongArguments() => ReplyFields.Wrap(fields.Error, "ERR wrong number or type of arguments");

    /// <summary>The first word is the error's code, unless it is the only one.</summary>
    private LuaTable ErrorReply(Call call)
    {
        if (OnlyString(call) is not { } given)
        {
            return WrongArguments();
        }

        call.Budget.Reserve(given.Length);
        string text = given.ToMessage()[(given.Span is [(byte)'-', ..] ? 1 : 0)..];
        string[] parts = text.Contains(' ') ? text.Split(' ', 2) : ["ERR", text];
        return ReplyFields.Wrap(fields.Error, $"{parts[0]} {parts[1].Trim('\r', '\n')}");
    }

    private int SetProtocol(Call call)
    {
        long version = call.Count == 1
            ? IntegerOrZero(call[1])
            : throw fields.Raise("ERR redis.setresp() requires one argument.");
        bridge.IsResp3 = version is 2 or 3 ? version == 3 : throw fields.Raise("ERR RESP version must be 2 or 3.");
        return 0;
    }

    private int SetEffectTargets(Call call)
    {
        long flags = call.Count == 1
            ? IntegerOrZero(call[1])
            : throw fields.Raise("ERR redis.set_repl() requires one argument.");
        bridge.EffectTargets = flags is >= 0 and <= (int)EffectTargets.All
            ? (EffectTargets)flags
            : throw fields.Raise("ERR Invalid replication flags. Use REPL_AOF, REPL_REPLICA, REPL_ALL or REPL_NONE.");
        return 0;
    }

    private int Log(Call call)
    {
        LogLevel level = call.Count < 2 ? throw fields.Raise("ERR redis.log() requires two arguments or more.")
            : !call[1].TryGetNumber(out _) ? throw fields.Raise("ERR First argument must be a number (log level).")
            : call.Integer(1) is >= 0 and long index && index < LogLevels.Length ? LogLevels[index]
            : throw fields.Raise("ERR Invalid log level.");
        if (log.IsEnabled(level))
        {
            var line = new ByteBuilder(call.Thread);
            for (int position = 2; position <= call.Count; position++)
            {
                line.Append(' ', position > 2 && call[position].IsText ? 1 : 0);
                line.Append(call[position].IsText ? call.String(position).Span : []);
            }

            // A script must not be able to forge a line of the log, or to steer a terminal.
            string text = Encoding.UTF8.GetString(line.ToLuaString().Span);
            text = string.Concat(text.Select(c => char.IsControl(c) ? ' ' : c));
            log.FromScript(level, text);
        }

        return 0;
    }
}
