using RespLru.Lua.Runtime;

namespace RespLru.Scripting;

/// <summary>The fields by which a Lua table stands for a kind of reply, as in <c>{ok = 'PONG'}</c>.</summary>
internal sealed class ReplyFields
{
    public LuaString Error { get; } = new("err");

    /// <summary>Marks an error that the error statistics have already counted.</summary>
    public LuaString IsCounted { get; } = new("ignore_error_stats_update");

    public LuaString Status { get; } = new("ok");

    public LuaString Double { get; } = new("double");

    public LuaString BigNumber { get; } = new("big_number");

    public LuaString Verbatim { get; } = new("verbatim_string");

    public LuaString VerbatimFormat { get; } = new("format");

    public LuaString VerbatimText { get; } = new("string");

    public LuaString Map { get; } = new("map");

    public LuaString Set { get; } = new("set");

    public static LuaTable Wrap(LuaString field, LuaValue value) => new(fieldCapacity: 1) { [field] = value };

    /// <summary>An error for a script's own API to raise. Its text starts with its code.</summary>
    public LuaException Raise(string error) => new(Wrap(Error, error));
}
