using System.Text;
using RespLru.Engine;
using RespLru.Protocol;

namespace RespLru.Scripting;

/// <summary>Reads the <c>#!lua ...</c> line that a script may start with, and that a library must.</summary>
internal static class Shebang
{
    /// <summary>The code after the line. It keeps the line break, so that line numbers stay true.</summary>
    public static ReadOnlyMemory<byte> Body(byte[] source) =>
        source.AsMemory(IsPresent(source) ? source.AsSpan().IndexOf((byte)'\n') : 0);

    public static ScriptTraits ReadTraits(ReadOnlySpan<byte> source)
    {
        if (!IsPresent(source))
        {
            return ScriptTraits.Undeclared;
        }

        string[] words = Words(source, "ERR Invalid script shebang", "ERR Invalid engine in script shebang");
        if (words[0] != "#!lua")
        {
            throw new CommandException($"ERR Unexpected engine in script shebang: {words[0]}");
        }

        ScriptTraits traits = ScriptTraits.None;
        foreach (string option in words[1..])
        {
            string flags = option.StartsWith("flags=", StringComparison.Ordinal)
                ? option["flags=".Length..]
                : throw new CommandException($"ERR Unknown lua shebang option: {option}");
            foreach (string flag in flags.Length == 0 ? [] : flags.Split(','))
            {
                traits |= ScriptTraitNames.Parse(flag)
                    ?? throw new CommandException($"ERR Unexpected flag in script shebang: {flag}");
            }
        }

        return traits;
    }

    public static string ReadLibraryName(ReadOnlySpan<byte> source)
    {
        const string Malformed = "ERR Invalid library metadata";
        string[] words = IsPresent(source)
            ? Words(source, Malformed, Malformed)
            : throw new CommandException("ERR Missing library metadata" + EncodingHint(source));
        string? name = null;
        foreach (string option in words[1..])
        {
            name = !option.StartsWith("name=", StringComparison.OrdinalIgnoreCase)
                ? throw new CommandException($"ERR Invalid metadata value given: {option}")
                : name is null ? option["name=".Length..]
                : throw new CommandException("ERR Invalid metadata value, name argument was given multiple times");
        }

        if (name is null || !FunctionLibrary.IsValidName(name))
        {
            throw new CommandException(name is null ? "ERR Library name was not given" : FunctionLibrary.InvalidName);
        }

        return words[0].Equals("#!lua", StringComparison.OrdinalIgnoreCase)
            ? name
            : throw new CommandException($"ERR Engine '{words[0][2..]}' not found");
    }

    /// <summary>
    /// What to add to an error if the way that an editor saved the file is its cause. Redis refuses such a file too,
    /// so taking it would hide a failure until production.
    /// </summary>
    public static string EncodingHint(ReadOnlySpan<byte> source) => source switch
    {
        [0xEF, 0xBB, 0xBF, ..] => " (the source starts with a byte order mark; save it as UTF-8 without one)",
        [0xFF, 0xFE, ..] or [0xFE, 0xFF, ..] or [> 0, 0, > 0, 0, ..] or [0, > 0, 0, > 0, ..] =>
            " (the source is UTF-16; save it as UTF-8)",
        _ => "",
    };

    private static bool IsPresent(ReadOnlySpan<byte> source) => source.StartsWith("#!"u8);

    private static string[] Words(ReadOnlySpan<byte> source, string ifUnended, string ifUnbalanced)
    {
        List<byte[]> words = [];
        int end = source.IndexOf((byte)'\n');
        return end >= 0 && ArgumentSplitter.TrySplit(source[..end], words)
            ? [.. words.Select(word => Encoding.Latin1.GetString(word))]
            : throw new CommandException(end < 0 ? ifUnended : ifUnbalanced);
    }
}
