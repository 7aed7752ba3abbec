using RespLru.Values;

namespace RespLru.Persistence.Format.Codecs;

/// <summary>A codec for a collection that is written as a header and then its elements.</summary>
internal abstract class ElementCodec<T> : ValueCodec
    where T : Value
{
    public sealed override void Write(RdbOutput output, Value value) =>
        WriteElements(output, (T)value, 0, WriteHeader(output, (T)value));

    public sealed override IEnumerable<int> WriteInParts(RdbOutput output, Value value)
    {
        int count = WriteHeader(output, (T)value);
        int perPart = (int)Math.Max(1, (long)count * PartBytes / value.MemoryUsage);
        for (int start = 0; start < count; start += perPart)
        {
            WriteElements(output, (T)value, start, Math.Min(perPart, count - start));
            yield return PartBytes;
        }
    }

    /// <summary>Returns the number of elements.</summary>
    protected abstract int WriteHeader(RdbOutput output, T value);

    /// <summary>A packed value is always written whole, so only one in blocks must find an element by number.</summary>
    protected abstract void WriteElements(RdbOutput output, T value, int start, int count);
}
