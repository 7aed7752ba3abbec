using System.Buffers;
using System.Text;
using RespLru.Engine;
using RespLru.Hosting;
using RespLru.Protocol;

namespace RespLru.Cli.Simulate;

/// <summary>
/// Turns lines such as <c>1700000000.000001 [0 127.0.0.1:50000] "GET" "key"</c> into a trace's events.
/// </summary>
/// <remarks>
/// The server's own command table says where the keys are, and whether they are read or written. A capture does not
/// show replies, so a simulated miss loads its key by itself. The write with which the application filled the real
/// cache is then left out, or every key would seem to be used twice as soon as it came.
/// </remarks>
internal sealed class MonitorCapture(Trace trace)
{
    /// <summary>The first write of a key within this many events of a read of it is taken for the fill.</summary>
    private const int FillDistance = 10_000;

    private static readonly SearchValues<byte> TimeCharacters = SearchValues.Create("0123456789."u8);

    private readonly List<byte[]> _words = [];
    private readonly List<int> _positions = [];
    private readonly Dictionary<uint, int> _unfilledReads = [];

    /// <summary>The reply to MONITOR itself.</summary>
    public static ReadOnlySpan<byte> Greeting => "OK"u8;

    public static bool IsCommand(ReadOnlySpan<byte> line) => TrySplit(line, out _, out _);

    public void Add(ReadOnlySpan<byte> line)
    {
        if (line.SequenceEqual(Greeting))
        {
            return;
        }

        _words.Clear();
        if (!TrySplit(line, out ReadOnlySpan<byte> database, out ReadOnlySpan<byte> quotedWords))
        {
            throw new InvalidDataException("it is not monitor output, as the lines before it are");
        }

        if (!ArgumentSplitter.TrySplit(quotedWords, _words))
        {
            throw new InvalidDataException("its quotes are unbalanced; was the capture cut short?");
        }

        var request = Request.From(_words);
        _positions.Clear();
        if (CommandCatalog.Declarations.Find(request) is not { } command)
        {
            trace.UnknownCommands++;
        }
        else if (command.Accepts(request.Count) && command.Keys.Find(request, _positions))
        {
            foreach (int position in _positions)
            {
                foreach (KeyAction action in ActionsOf(command, isFirstKey: position == _positions[0]))
                {
                    Add(trace.NumberOf([.. database, (byte)' ', .. request[position]]), action);
                }
            }
        }
    }

    private static bool TrySplit(ReadOnlySpan<byte> line, out ReadOnlySpan<byte> database, out ReadOnlySpan<byte> words)
    {
        database = words = default;
        int timeLength = line.IndexOfAnyExcept(TimeCharacters);
        if (timeLength <= 0 || !line[timeLength..].StartsWith(" ["u8)
            || line.IndexOf("] \""u8) is not (> 0 and int end))
        {
            return false;
        }

        ReadOnlySpan<byte> origin = line[(timeLength + 2)..end];
        database = origin[..Math.Max(0, origin.IndexOf((byte)' '))];
        words = line[(end + 2)..];
        return !database.IsEmpty;
    }

    private KeyAction[] ActionsOf(Command command, bool isFirstKey) => command.Name switch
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
        "set" when _words.Skip(3).Any(word => Ascii.EqualsIgnoreCase(word, "get"u8)) => [KeyAction.Read],
        _ when command.Has(CommandTraits.ReadOnly) => [KeyAction.Read],
        _ when command.Has(CommandTraits.Write) => [KeyAction.Write],
        _ => [],
    };

    private void Add(uint key, KeyAction action)
    {
        int now = trace.Events.Length;
        if (action == KeyAction.Read)
        {
            _unfilledReads[key] = now;
        }
        else if (_unfilledReads.Remove(key, out int readAt)
            && action == KeyAction.Write && now - readAt <= FillDistance)
        {
            return;
        }

        trace.Add(key, action);
    }
}
