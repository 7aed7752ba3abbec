using RespLru.Checkpoints;
using RespLru.Configuration;
using RespLru.Engine;
using RespLru.Persistence;
using RespLru.Storage;

namespace RespLru.Testing;

/// <summary>
/// A server's checkpoints: taking and restoring them, their names, and the path back and forward through those.
/// </summary>
internal sealed class CheckpointHistory(
    ServerSettings settings, Keyspace keyspace, Dispatcher dispatcher, EffectStream effects)
{
    private readonly Checkpointer _checkpointer = new(keyspace);
    private readonly OrderedDictionary<string, KeyspaceImage> _named = new(StringComparer.Ordinal);
    private readonly ImageMeter _meter = new();
    private readonly List<string> _path = [];

    // The names on the path before the present place. The next one is the current checkpoint, unless that was dropped.
    private int _behind;
    private bool _hasCurrent;

    /// <summary>The names, oldest first.</summary>
    public IReadOnlyList<string> Names => _named.Keys;

    /// <summary>
    /// An estimate of the bytes held by the named checkpoints, and by the one last taken or restored.
    /// </summary>
    public long MemoryUsage =>
        _meter.Measure(_checkpointer.Base is { } last ? [.. _named.Values, last] : _named.Values);

    private int FirstAhead => _behind + (_hasCurrent ? 1 : 0);

    public KeyspaceImage Take() => _checkpointer.Take();

    public void Restore(KeyspaceImage image, RestoreOptions options = RestoreOptions.None)
    {
        _checkpointer.Restore(image, options);
        effects.ReplaceAllKeys(keyspace);
        keyspace.RestartRandom();
        dispatcher.AfterCommand(() =>
        {
            keyspace.Expirer.ExpireSome(int.MaxValue);
            keyspace.Evictor.EvictSome(int.MaxValue);
        });
    }

    /// <summary>Returns an action that puts the names and the path back as they are now.</summary>
    public Action CaptureNames()
    {
        KeyValuePair<string, KeyspaceImage>[] named = [.. _named];
        string[] path = [.. _path];
        (int, bool) place = (_behind, _hasCurrent);
        return () =>
        {
            _named.Clear();
            Array.ForEach(named, pair => _named.Add(pair.Key, pair.Value));
            _path.Clear();
            _path.AddRange(path);
            (_behind, _hasCurrent) = place;
        };
    }

    public void Save(string name)
    {
        if (!_named.ContainsKey(name) && _named.Count >= settings.MaxCheckpoints)
        {
            throw new CommandException("ERR too many checkpoints: drop one, or raise max-checkpoints");
        }

        KeyspaceImage image = Take();
        Forget(name);
        _named.Add(name, image);
        Visit(name);
    }

    public void Restore(string name)
    {
        Restore(_named.GetValueOrDefault(name) ?? throw NoSuchCheckpoint());
        if (_path.IndexOf(name) is >= 0 and var place)
        {
            (_behind, _hasCurrent) = (place, true);
        }
        else
        {
            Visit(name);
        }
    }

    public void Drop(string name)
    {
        if (!Forget(name))
        {
            throw NoSuchCheckpoint();
        }

        if (_named.Count == 0)
        {
            _checkpointer.Forget();
        }
    }

    public string Back(long steps) => steps <= _behind
        ? RestoreAt(_behind - (int)steps)
        : throw new CommandException("ERR no checkpoint that far back");

    public string Forward(long steps) => steps <= _path.Count - FirstAhead
        ? RestoreAt(FirstAhead + (int)steps - 1)
        : throw new CommandException("ERR no checkpoint that far forward");

    private static CommandException NoSuchCheckpoint() => new("ERR no such checkpoint");

    private string RestoreAt(int place)
    {
        Restore(_path[place]);
        return _path[place];
    }

    // What is cut from the path keeps its name, so that it can still be restored.
    private void Visit(string name)
    {
        _path.RemoveRange(FirstAhead, _path.Count - FirstAhead);
        (_behind, _hasCurrent) = (_path.Count, true);
        _path.Add(name);
    }

    private bool Forget(string name)
    {
        if (_path.IndexOf(name) is >= 0 and var place)
        {
            _path.RemoveAt(place);
            _hasCurrent &= place != _behind;
            _behind -= place < _behind ? 1 : 0;
        }

        return _named.Remove(name);
    }
}
