namespace RespLru.Values.Streams;

/// <summary>Walks the entries between two IDs, either way. The entries must not change meanwhile.</summary>
internal ref struct StreamCursor
{
    private readonly StreamValue _stream;
    private readonly StreamId _stop;
    private readonly bool _reverse;
    private StreamBlock _block;

    // The boundary between the entries already passed and those to come.
    private int _boundary;
    private int _current;

    public StreamCursor(StreamValue stream, StreamId low, StreamId high, bool reverse)
    {
        _stream = stream;
        _reverse = reverse;
        _stop = reverse ? low : high;
        if (low > high || stream.Length == 0)
        {
            return;
        }

        _block = stream.BlockAtOrBefore(reverse ? high : low);
        if (!reverse)
        {
            _block = _block.Exists ? _block : stream.BlockAfter(low);
            _boundary = _block.Seek(low);
        }
        else if (_block.Exists)
        {
            _boundary = high.TryGetNext(out StreamId above) ? _block.Seek(above) : _block.Head.End;
        }
    }

    /// <summary>The ID of <see cref="Current"/>.</summary>
    public StreamId Id { get; private set; }

    public readonly StreamEntry Current => _block.EntryAt(_current);

    public bool MoveNext()
    {
        while (_block.Exists && (_reverse ? StepBack() : StepForward()))
        {
            Id = _block.IdAt(_current);
            if (_reverse ? Id < _stop : Id > _stop)
            {
                _block = default;
            }
            else if (!_block.IsDeleted(_current))
            {
                return true;
            }
        }

        return false;
    }

    private bool StepForward()
    {
        if (_boundary == _block.Head.End)
        {
            _block = _stream.BlockAfter(_block.Head.Key);
            _boundary = _block.Exists ? _block.Head.Start : 0;
        }

        _current = _boundary;
        _boundary = _block.Exists ? _block.OffsetAfter(_boundary) : 0;
        return _block.Exists;
    }

    private bool StepBack()
    {
        if (_boundary == _block.Head.Start)
        {
            _block = _block.Head.Key.TryGetPrevious(out StreamId before) ? _stream.BlockAtOrBefore(before) : default;
            _boundary = _block.Exists ? _block.Head.End : 0;
        }

        _current = _boundary = _block.Exists ? _block.OffsetBefore(_boundary) : 0;
        return _block.Exists;
    }
}
