using RespLru.Protocol;

namespace RespLru.Engine;

/// <summary>Who an effect is for.</summary>
[Flags]
internal enum EffectTargets
{
    None = 0,
    Log = 1,
    Replicas = 2,
    All = Log | Replicas,
}

/// <summary>The effects of one command, transaction or script, gathered until it ends.</summary>
/// <remarks>Each <c>Add</c> gives a further word to the effect that was begun last.</remarks>
internal sealed class EffectBatch(BufferPool buffers)
{
    private readonly ReplyWriter _words = new(buffers);
    private readonly List<Effect> _effects = [];
    private int _wordCount;

    public bool IsEmpty => _effects.Count == 0;

    public EffectBatch Begin(int database, EffectTargets targets)
    {
        EndLast();
        _effects.Add(new Effect(database, targets, _words.Mark));
        return this;
    }

    public EffectBatch Add(ReadOnlySpan<byte> word)
    {
        _words.Bulk(word);
        _wordCount++;
        return this;
    }

    public EffectBatch Add(long number)
    {
        _words.Bulk(number);
        _wordCount++;
        return this;
    }

    /// <summary>Adds a request's words, from a position up to another or to the end.</summary>
    public EffectBatch Add(Request request, int first, int? end = null)
    {
        for (int i = first; i < (end ?? request.Count); i++)
        {
            Add(request[i]);
        }

        return this;
    }

    /// <summary>Writes the effects that are for a feed, inside MULTI and EXEC if there are several.</summary>
    public void WriteTo(EffectFeed feed)
    {
        EndLast();
        int count = 0;
        foreach (Effect effect in _effects)
        {
            count += (effect.Targets & feed.Target) != 0 ? 1 : 0;
        }

        ReplyWriter output = feed.Writer;
        output.Output.Write(count > 1 ? "*1\r\n$5\r\nMULTI\r\n"u8 : default);
        foreach (Effect effect in _effects)
        {
            if ((effect.Targets & feed.Target) != 0)
            {
                feed.Select(effect.Database);
                output.Array(effect.WordCount);
                output.Output.Write(_words.Output.Pending[effect.Start..effect.End]);
            }
        }

        output.Output.Write(count > 1 ? "*1\r\n$4\r\nEXEC\r\n"u8 : default);
        if (count > 0)
        {
            feed.Written(isWhole: !_words.Output.HasOverflowed);
        }
    }

    public void Clear()
    {
        _effects.Clear();
        _words.Output.Clear();
        _wordCount = 0;
    }

    private void EndLast()
    {
        if (_wordCount > 0)
        {
            _effects[^1] = _effects[^1] with { End = _words.Mark, WordCount = _wordCount };
            _wordCount = 0;
        }
    }

    private readonly record struct Effect(int Database, EffectTargets Targets, int Start)
    {
        public int End { get; init; }

        public int WordCount { get; init; }
    }
}
