using System.Numerics;
using System.Runtime.CompilerServices;
using RespLru.Storage;

namespace RespLru.Values.Arrays;

/// <summary>Walks the elements of an array that does not change meanwhile, and skips its gaps.</summary>
internal ref struct ArrayWalk(ArrayValue array, ulong from, ulong to)
{
    private readonly bool _isBackward = from > to;
    private ArrayPage _page;
    private ulong _number = from >> ArrayPage.SlotBits;
    private bool _hasStarted;

    /// <summary>The slots of the page that are still to come.</summary>
    private ulong _slots;

    public ulong Index { get; private set; }

    public readonly ReadOnlySpan<byte> Element
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => _page[(int)(Index % ArrayPage.Slots)];
    }

    /// <summary>Once it has returned false, it must not be called again.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool MoveNext()
    {
        while (_slots == 0)
        {
            if (!MoveToNextPage())
            {
                return false;
            }
        }

        int slot = _isBackward ? BitOperations.Log2(_slots) : BitOperations.TrailingZeroCount(_slots);
        _slots ^= 1UL << slot;
        Index = (_number << ArrayPage.SlotBits) | (uint)slot;
        return true;
    }

    /// <summary>Ends the walk, and counts the elements that it had left.</summary>
    public long CountRest()
    {
        long count = BitOperations.PopCount(_slots);
        while (MoveToNextPage())
        {
            count += BitOperations.PopCount(_slots);
        }

        return count;
    }

    private bool MoveToNextPage()
    {
        ulong lastNumber = to >> ArrayPage.SlotBits;
        if (_hasStarted && _number == lastNumber)
        {
            return false;
        }

        _number = !_hasStarted ? _number : _isBackward ? _number - 1 : _number + 1;
        _hasStarted = true;
        if (!array.TryFindPage(ref _number, _isBackward, out BlockId id)
            || (_isBackward ? _number < lastNumber : _number > lastNumber))
        {
            return false;
        }

        _page = new ArrayPage(array.Blocks, id);
        _slots = _page.Used & ArrayValue.SlotsWithin(_number, Math.Min(from, to), Math.Max(from, to));
        return true;
    }
}
