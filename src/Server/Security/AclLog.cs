using System.Text;
using RespLru.Configuration;
using RespLru.Diagnostics;
using RespLru.Engine;
using RespLru.Engine.Statistics;

namespace RespLru.Security;

/// <summary>The latest refusals, for ACL LOG. It also counts them for INFO.</summary>
internal sealed class AclLog(
    ServerSettings settings, ServerStats stats, ServerClock clock, ClientDescription description)
{
    private const int MaxWordBytes = 1024;

    // A refusal joins an entry like it, if that is one of the latest few and is still fresh.
    private const int EntriesCompared = 10;
    private const long FreshMilliseconds = 60_000;

    private readonly LinkedList<AclLogEntry> _entries = [];
    private long _nextId;

    /// <summary>Newest first.</summary>
    public IReadOnlyCollection<AclLogEntry> Entries => _entries;

    public long Now => clock.UnixMilliseconds;

    /// <summary>
    /// A client's word, short enough that a client with no rights cannot fill memory through the log.
    /// </summary>
    public static string Cut(ReadOnlySpan<byte> word) =>
        Encoding.Latin1.GetString(word[..Math.Min(word.Length, MaxWordBytes)]);

    public void Clear() => _entries.Clear();

    /// <param name="client">Who was refused. It may be a script.</param>
    /// <param name="reason">Why.</param>
    /// <param name="subject">The command, key or channel.</param>
    /// <param name="userName">The user that it is, or tried to be.</param>
    public void Add(Client client, DenialReason reason, string subject, string userName)
    {
        Count(reason);
        if (settings.AclLogMaxLength == 0)
        {
            Clear();
            return;
        }

        string setting = client.Role == ClientRole.Script ? "lua" : client.Transaction is null ? "toplevel" : "multi";
        var refusal = new Refusal(reason, setting, subject, userName);
        long now = Now;
        string clientLine = description.Line(client.Sender).TrimEnd('\n');
        _entries.AddFirst(TakeEntryLike(refusal, now) is { } earlier
            ? earlier with { Count = earlier.Count + 1, UpdatedAt = now, ClientLine = clientLine }
            : new AclLogEntry(_nextId++, refusal, 1, now, now, clientLine));
        while (_entries.Count > settings.AclLogMaxLength)
        {
            _entries.RemoveLast();
        }
    }

    private AclLogEntry? TakeEntryLike(Refusal refusal, long now)
    {
        LinkedListNode<AclLogEntry>? node = _entries.First;
        for (int i = 0; node is not null && i < EntriesCompared; i++, node = node.Next)
        {
            if (node.Value.Refusal == refusal && Math.Abs(now - node.Value.UpdatedAt) <= FreshMilliseconds)
            {
                _entries.Remove(node);
                return node.Value;
            }
        }

        return null;
    }

    private void Count(DenialReason reason) => _ = reason switch
    {
        DenialReason.Command => stats.CommandsDenied++,
        DenialReason.Key => stats.KeysDenied++,
        DenialReason.Channel => stats.ChannelsDenied++,
        _ => stats.AuthFailures++,
    };
}

/// <summary>
/// What refusals must share to be one entry. The setting is <c>toplevel</c>, <c>multi</c> or <c>lua</c>.
/// </summary>
internal readonly record struct Refusal(DenialReason Reason, string Setting, string Subject, string UserName);

/// <summary>One or more like refusals. Times are in Unix milliseconds, and the client is the latest one.</summary>
internal sealed record AclLogEntry(
    long Id, Refusal Refusal, long Count, long CreatedAt, long UpdatedAt, string ClientLine);
