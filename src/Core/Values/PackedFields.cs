using System.Buffers.Binary;
using System.Runtime.CompilerServices;

namespace RespLru.Values;

/// <summary>Keeps a <see cref="PackedEntries"/> as a small hash: field, value, field, value.</summary>
/// <remarks>
/// Once any field has had a deadline, the flags say so and each field has a third entry, empty if it never expires.
/// Fields with deadlines then come first, soonest first. That is Redis's order, and puts the next to go at the start.
/// </remarks>
internal static class PackedFields
{
    /// <summary>The flag of a hash that has had an entry too long for Redis to pack.</summary>
    public const byte HadLongEntry = 2;

    private const byte WithDeadlines = 1;

    public static bool HasDeadlines(in PackedEntries entries) => (entries.Flags & WithDeadlines) != 0;

    /// <summary>The number of entries for each field.</summary>
    public static int Stride(in PackedEntries entries) => HasDeadlines(entries) ? 3 : 2;

    /// <summary>Returns the field at <paramref name="offset"/>, and moves the offset past it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static HashEntry Read(scoped in PackedEntries entries, scoped ref int offset)
    {
        ReadOnlySpan<byte> field = entries.Read(ref offset);
        ReadOnlySpan<byte> value = entries.Read(ref offset);
        ReadOnlySpan<byte> deadline = HasDeadlines(entries) ? entries.Read(ref offset) : default;
        return new(field, value, deadline.IsEmpty ? Value.Never : BinaryPrimitives.ReadInt64LittleEndian(deadline));
    }

    public static void Append(ref PackedEntries entries, ReadOnlySpan<byte> field, ReadOnlySpan<byte> value) =>
        Insert(ref entries, entries.End, new(field, value, Value.Never));

    /// <summary>Changes a field's deadline, and moves the field to its new place in the order.</summary>
    public static void SetDeadline(ref PackedEntries entries, int offset, long deadline)
    {
        int next = offset;
        HashEntry old = Read(entries, ref next);
        if (old.Deadline == Value.Never && deadline == Value.Never)
        {
            return;
        }

        Span<byte> field = stackalloc byte[old.Field.Length];
        Span<byte> value = stackalloc byte[old.Value.Length];
        old.Field.CopyTo(field);
        old.Value.CopyTo(value);
        entries.Remove(offset, Stride(entries));
        if (!HasDeadlines(entries))
        {
            AddDeadlineEntries(ref entries);
        }

        Insert(ref entries, PlaceFor(entries, deadline), new(field, value, deadline));
    }

    /// <summary>Removes up to <paramref name="limit"/> fields that are due, and counts them.</summary>
    public static int Expire(ref PackedEntries entries, long now, int limit, List<byte[]>? names)
    {
        int due = 0;
        int offset = PackedEntries.Start;
        while (due < limit && offset < entries.End && Read(entries, ref offset) is var entry && entry.Deadline <= now)
        {
            names?.Add(entry.Field.ToArray());
            due++;
        }

        if (due > 0)
        {
            entries.Remove(PackedEntries.Start, due * Stride(entries));
        }

        return due;
    }

    private static int PlaceFor(in PackedEntries entries, long deadline)
    {
        int place = deadline == Value.Never ? entries.End : PackedEntries.Start;
        for (int next = place; place < entries.End && Read(entries, ref next).Deadline < deadline;)
        {
            place = next;
        }

        return place;
    }

    private static void AddDeadlineEntries(ref PackedEntries entries)
    {
        for (int offset = PackedEntries.Start; offset < entries.End;)
        {
            offset = entries.Insert(entries.Skip(offset, 2), []);
        }

        entries.Flags |= WithDeadlines;
    }

    private static void Insert(ref PackedEntries entries, int offset, HashEntry entry)
    {
        offset = entries.Insert(entries.Insert(offset, entry.Field), entry.Value);
        if (HasDeadlines(entries))
        {
            Span<byte> deadline = stackalloc byte[sizeof(long)];
            BinaryPrimitives.WriteInt64LittleEndian(deadline, entry.Deadline);
            entries.Insert(offset, entry.Deadline == Value.Never ? [] : deadline);
        }
    }
}
