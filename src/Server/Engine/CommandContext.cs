using System.Text;
using RespLru.Configuration;
using RespLru.Protocol;
using RespLru.Storage;
using RespLru.Text;

namespace RespLru.Engine;

/// <summary>All that a handler gets: its arguments, the keys, the reply. Argument 0 is the command's name.</summary>
internal sealed class CommandContext(Client client, ServerSettings settings, Keyspace keyspace, EffectStream effects)
{
    /// <summary>The largest reply that a count alone may ask for.</summary>
    private const long MaxCountedReplyBytes = 512 << 20;

    public Client Client { get; } = client;

    public ServerSettings Settings { get; } = settings;

    public ReplyWriter Reply { get; } = client.Reply;

    public Request Request { get; set; } = null!;

    public Command Command { get; set; } = null!;

    /// <summary>
    /// Null unless notifications name fields. A handler adds the position of each field that its next event is about.
    /// </summary>
    public List<int>? ChangedFields { get; set; }

    /// <summary>The client's selected database.</summary>
    public Database Database => Client.Database;

    public Keyspace Keyspace { get; } = keyspace;

    /// <summary>In Unix milliseconds. It stands still during a command, a transaction or a script.</summary>
    public long Now => Keyspace.Now;

    /// <summary>The number of words, name included.</summary>
    public int Count => Request.Count;

    public ReadOnlySpan<byte> this[int index] => Request[index];

    /// <summary>The command's traits, with those of whatever this request would make it run.</summary>
    public CommandTraits Traits => Command.TraitsOfRequest?.Invoke(this) ?? Command.Traits;

    /// <summary>True when <see cref="Traits"/> has any of these.</summary>
    public bool Has(CommandTraits any) => (Traits & any) != 0;

    /// <summary>
    /// True when a new deadline is so early that its key or field goes at once. A replayed one never is, since later
    /// effects may still need the key, and its deletion is an effect too.
    /// </summary>
    public bool HasPassed(long deadline) => deadline <= Now && !Client.Sender.IsReplay;

    /// <summary>
    /// Names a command to log and replicate in place of this one, once the change is made:
    /// <c>context.Effect("DEL"u8)?.Add(key)</c>. It gives null while nobody listens, so the arguments cost nothing.
    /// </summary>
    public EffectBatch? Effect(ReadOnlySpan<byte> command) =>
        effects.Name(Database.Number, Client.EffectTargets)?.Add(command);

    /// <summary>Keeps the request from being its own effect, even if it names no other.</summary>
    public void DeclareNoOtherEffect() => effects.SuppressOwn();

    /// <summary>
    /// Makes the request an effect as it is. Only one that changes no key, such as PUBLISH, needs to.
    /// </summary>
    public void RecordAsSent(EffectTargets targets = EffectTargets.All)
    {
        // Whoever replays it may not know the new name of a renamed command.
        Command named = Command.Parent ?? Command;
        effects.Name(Database.Number, Client.EffectTargets & targets)
            ?.Add(named.IsRenamed ? Encoding.ASCII.GetBytes(named.Name) : Request[0]).Add(Request, 1);
    }

    /// <summary>An argument as a log or a monitor may show it: with a mark in place of a password.</summary>
    public ReadOnlySpan<byte> Redacted(int index) =>
        index > 0 && Command.IsSecret?.Invoke(this, index) == true ? "(redacted)"u8 : this[index];

    /// <summary>
    /// True when the argument is this keyword, in any letter case, unless that is too new for <c>redis-version</c>.
    /// </summary>
    public bool Is(int index, ReadOnlySpan<byte> keyword) =>
        Ascii.EqualsIgnoreCase(this[index], keyword) && MayUse(keyword);

    /// <summary>False for a keyword, or a mark within a word, that is too new for <c>redis-version</c>.</summary>
    public bool MayUse(ReadOnlySpan<byte> keyword) => Command.TooNewKeywords is null || IsOldEnough(keyword);

    /// <summary>The argument with one character for each byte, as <see cref="ReplyWriter"/> writes strings.</summary>
    public string Text(int index) => Encoding.Latin1.GetString(this[index]);

    public long Integer(int index, string error = Errors.NotAnIntegerText) =>
        IntegerText.TryParse(this[index], out long value) ? value : throw new CommandException(error);

    /// <summary>An integer within a range. <paramref name="error"/> replaces both of the usual messages.</summary>
    public long Integer(int index, long min, long max, string? error = null)
    {
        long value = Integer(index, error ?? Errors.NotAnIntegerText);
        return value >= min && value <= max
            ? value
            : throw new CommandException(
                error ?? FormattableString.Invariant($"ERR value is out of range, value must between {min} and {max}"));
    }

    public long NonNegative(int index, string error = "ERR value is out of range, must be positive") =>
        Integer(index, 0, long.MaxValue, error);

    public double Double(int index, string error = Errors.NotAFloatText) =>
        DoubleText.TryParse(this[index], out double value) ? value : throw new CommandException(error);

    /// <summary>The database that an argument numbers.</summary>
    public Database DatabaseAt(int index)
    {
        long number = Integer(index, int.MinValue, int.MaxValue);
        return number >= 0 && number < Keyspace.DatabaseCount
            ? Keyspace[(int)number]
            : throw new CommandException(Errors.NoSuchDatabaseText);
    }

    /// <summary>Refuses what a cluster's node cannot do.</summary>
    public void RequireStandalone(string error)
    {
        if (Settings.Cluster.IsEnabled)
        {
            throw new CommandException(error);
        }
    }

    /// <summary>The length of a string about to be built, if proto-max-bulk-len allows it.</summary>
    public int StringLength(long length) =>
        length >= 0 && length <= Math.Min(Settings.ProtoMaxBulkLength, Array.MaxLength - 1024)
            ? (int)length
            : throw new CommandException("ERR string exceeds maximum allowed size (proto-max-bulk-len)");

    /// <summary>Refuses a reply, such as SRANDMEMBER's, that a count rather than the data would make huge.</summary>
    /// <param name="bytes">What will then be waiting for the client, earlier replies included.</param>
    public void LimitCountedReply(double bytes)
    {
        long limit =
            Client.Role == ClientRole.Script ? Settings.LuaMemoryLimitBytes : Settings.NormalOutputLimit.HardBytes;
        limit = limit > 0 ? Math.Min(limit, MaxCountedReplyBytes) : MaxCountedReplyBytes;
        if (bytes > limit)
        {
            throw new CommandException($"ERR value is out of range, the reply would exceed {limit >> 20} MB");
        }
    }

    private bool IsOldEnough(ReadOnlySpan<byte> keyword)
    {
        foreach (string tooNew in Command.TooNewKeywords!)
        {
            if (Ascii.EqualsIgnoreCase(keyword, tooNew))
            {
                return Client.Sender.IsReplay;
            }
        }

        return true;
    }
}
