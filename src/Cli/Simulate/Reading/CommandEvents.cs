using System.Text;
using RespLru.Engine;
using RespLru.Hosting;
using RespLru.Protocol;

namespace RespLru.Cli.Simulate.Reading;

/// <summary>
/// Turns commands into a trace's events. The server's own command table says where the keys are, and whether they are
/// read or written.
/// </summary>
internal sealed class CommandEvents(TraceBuilder trace, bool measuresValues)
{
    private readonly List<int> _positions = [];

    /// <summary>Whether the words have the right length for their command; null if they name no command.</summary>
    public static bool? IsWellFormed(List<byte[]> words) =>
        words.Count == 0 ? null : CommandCatalog.Declarations.Find(Request.From(words))?.Accepts(words.Count);

    /// <summary>What the command of this name does to its first key; null if there is no such command.</summary>
    public static KeyAction[]? ActionsOf(byte[] name) =>
        CommandCatalog.Declarations.Find(Request.From([name])) is { } command
            ? ActionsOf(command, [], isFirstKey: true)
            : null;

    public void Add(ReadOnlySpan<byte> database, List<byte[]> words)
    {
        var request = Request.From(words);
        _positions.Clear();
        if (CommandCatalog.Declarations.Find(request) is not { } command)
        {
            trace.Skip("unknown command");
        }
        else if (!command.Accepts(request.Count))
        {
            trace.Skip("malformed command");
        }
        else if (command.Keys.Find(request, _positions))
        {
            foreach (int position in _positions)
            {
                uint size = measuresValues ? SizeWritten(command, words, position) : 0;
                foreach (KeyAction action in ActionsOf(command, words, isFirstKey: position == _positions[0]))
                {
                    trace.Add([.. database, (byte)' ', .. words[position]], action, size);
                }
            }
        }
    }

    /// <summary>The bytes of a key and the whole string that is stored under it, or 0 for any other command.</summary>
    private static uint SizeWritten(Command command, List<byte[]> words, int keyPosition)
    {
        int valuePosition = command.Name switch
        {
            "set" or "setnx" or "getset" or "mset" or "msetnx" => keyPosition + 1,
            "setex" or "psetex" => keyPosition + 2,
            _ => words.Count,
        };
        return valuePosition < words.Count ? (uint)(words[keyPosition].Length + words[valuePosition].Length) : 0;
    }

    private static KeyAction[] ActionsOf(Command command, List<byte[]> words, bool isFirstKey) => command.Name switch
    {
        // These look at a key, or at its expiry, without using its value.
        "exists" or "type" or "ttl" or "pttl" or "expiretime" or "pexpiretime" or "memory|usage" => [],
        "expire" or "pexpire" or "expireat" or "pexpireat" or "persist" => [],
        _ when command.Parent?.Name == "object" => [],

        // The commands that a script runs have lines of their own.
        _ when command.Group == "scripting" => [],
        "del" or "unlink" or "move" => [KeyAction.Delete],
        "rename" or "renamenx" when isFirstKey => [KeyAction.Delete],
        "copy" or "sort" or "georadius" or "georadiusbymember" when isFirstKey => [KeyAction.Read],
        "bitop" or "pfmerge" when !isFirstKey => [KeyAction.Read],
        _ when !isFirstKey && command.Name.EndsWith("store", StringComparison.Ordinal) => [KeyAction.Read],
        "getdel" => [KeyAction.Read, KeyAction.Delete],
        "getex" or "getset" => [KeyAction.Read],
        "set" when words.Skip(3).Any(word => Ascii.EqualsIgnoreCase(word, "get"u8)) => [KeyAction.Read],
        _ when command.Has(CommandTraits.ReadOnly) => [KeyAction.Read],
        _ when command.Has(CommandTraits.Write) => [KeyAction.Write],
        _ => [],
    };
}
