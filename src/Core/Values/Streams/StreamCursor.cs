namespace RespLru.Values.Streams;

/// <summary>Walks the entries between two IDs, either way. The entries must not change meanwhile.</summary>
internal struct StreamCursor
{
    private readonly OrderedList<StreamId, StreamBlock> _blocks;
    private readonly StreamId _stop;
    private readonly bool _reverse;
    private StreamBlock? _block;

    // The boundary between the entries already passed and those to come.
    private int _boundary;
    private int _current;

    public StreamCursor(OrderedList<StreamId, StreamBlock> blocks, StreamId low, StreamId high, bool reverse)
    {
        _blocks = blocks;
        _reverse = reverse;
        _stop = reverse ? low : high;
        if (low > high)
        {
            return;
        }

        if (reverse)
        {
            _block = blocks.AtOrBefore(high);
            _boundary = _block is null ? 0 : high.TryGetNext(out StreamId above) ? _block.Seek(above) : _block.End;
        }
        else
        {
            _block = blocks.AtOrBefore(low) ?? blocks.First;
            _boundary = _block?.Seek(low) ?? 0;
        }
    }

    /// <summary>The ID of <see cref="Current"/>.</summary>
    public StreamId Id { get; private set; }

    public readonly StreamEntry Current => _block!.EntryAt(_current);

    public bool MoveNext()
    {
        while (_reverse ? StepBack() : StepForward())
        {
            Id = _block!.IdAt(_current);
            if (_reverse ? Id < _stop : Id > _stop)
            {
                _block = null;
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
        if (_block is not null && _boundary == _block.End)
        {
            _block = _block.LastId.TryGetNext(out StreamId next) ? _blocks.AtOrAfter(next) : null;
            _boundary = _block?.Start ?? 0;
        }

        _current = _boundary;
        _boundary = _block?.OffsetAfter(_boundary) ?? 0;
        return _block is not null;
    }

    private bool StepBack()
    {
        if (_block is not null && _boundary == _block.Start)
        {
            _block = _block.Key.TryGetPrevious(out StreamId previous) ? _blocks.AtOrBefore(previous) : null;
            _boundary = _block?.End ?? 0;
        }

        _current = _boundary = _block?.OffsetBefore(_boundary) ?? 0;
        return _block is not null;
    }
}
