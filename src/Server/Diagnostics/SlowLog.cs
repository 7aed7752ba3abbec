using System.Text;
using RespLru.Configuration;
using RespLru.Engine;
using RespLru.Engine.Statistics;

namespace RespLru.Diagnostics;

/// <summary>A slow command, with its words cut short. Each character of a word stands for one byte.</summary>
internal sealed record SlowLogEntry(
    long Id, long UnixSeconds, long Microseconds, string[] Words, string ClientAddress, string ClientName);

/// <summary>The latest commands that ran for <c>slowlog-log-slower-than</c> or longer.</summary>
internal sealed class SlowLog
{
    private readonly ServerSettings _settings;
    private readonly ServerStats _stats;
    private readonly Queue<SlowLogEntry> _entries = new();
    private long _nextId;

    public SlowLog(ServerSettings settings, ServerStats stats, ServerEvents events)
    {
        (_settings, _stats) = (settings, stats);
        stats.SlowCall += Consider;
        events.SettingsChanged += Trim;
    }

    public int Count => _entries.Count;

    public IEnumerable<SlowLogEntry> NewestFirst => _entries.Reverse();

    public void Consider(CommandContext context, long microseconds)
    {
        long threshold = _settings.SlowlogThresholdMicroseconds;
        if (threshold < 0 || microseconds < threshold || context.Command.Has(CommandTraits.SkipSlowlog))
        {
            return;
        }

        _stats.CountSlowCall(context.Command, microseconds);
        Client sender = context.Client.Sender;
        _entries.Enqueue(new SlowLogEntry(
            _nextId++, context.Now / 1000, microseconds, Abridge(context), sender.RemoteAddress, sender.Name));
        Trim();
    }

    public void Clear() => _entries.Clear();

    private string[] Abridge(CommandContext context)
    {
        int maxWords = _settings.SlowlogMaxWords;
        int maxBytes = (int)Math.Min(_settings.SlowlogMaxWordBytes, int.MaxValue);
        string[] words = new string[Math.Min(context.Count, maxWords)];
        for (int i = 0; i < words.Length; i++)
        {
            ReadOnlySpan<byte> word = context.Redacted(i);
            words[i] = word.Length <= maxBytes
                ? Encoding.Latin1.GetString(word)
                : $"{Encoding.Latin1.GetString(word[..maxBytes])}... ({word.Length - maxBytes} more bytes)";
        }

        if (context.Count > maxWords)
        {
            words[^1] = $"... ({context.Count - maxWords + 1} more arguments)";
        }

        return words;
    }

    private void Trim()
    {
        while (_entries.Count > _settings.SlowlogMaxLength)
        {
            _entries.Dequeue();
        }
    }
}
