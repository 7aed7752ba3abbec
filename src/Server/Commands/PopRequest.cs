using RespLru.Blocking;
using RespLru.Engine;
using RespLru.Values;

namespace RespLru.Commands;

/// <summary>A pop from the first of several keys that exists: BLPOP, LMPOP, BZPOPMIN, ZMPOP and their kin.</summary>
/// <param name="FirstKey">The position of the first key.</param>
/// <param name="KeyCount">How many keys follow one another from there.</param>
/// <param name="FromHighEnd">True for RIGHT or MAX.</param>
/// <param name="Count">The most elements to take.</param>
/// <param name="Deadline">When to stop waiting, or null for a command that does not wait.</param>
internal readonly record struct PopRequest(int FirstKey, int KeyCount, bool FromHighEnd, long Count, long? Deadline)
{
    /// <summary>Reads <c>key [key ...] timeout</c>.</summary>
    public static PopRequest ParseSingle(CommandContext context, bool fromHighEnd) =>
        new(1, context.Count - 2, fromHighEnd, 1, context.DeadlineFromSeconds(context.Count - 1));

    /// <summary>Reads <c>[timeout] numkeys key [key ...] low|high [COUNT count]</c>.</summary>
    public static PopRequest ParseMultiple(CommandContext context, ReadOnlySpan<byte> low, ReadOnlySpan<byte> high)
    {
        bool blocks = context.Command.Has(CommandTraits.Blocking);
        int firstKey = blocks ? 3 : 2;
        long keyCount = context.Integer(firstKey - 1, 1, long.MaxValue, "ERR numkeys should be greater than 0");
        int end = keyCount < context.Count - firstKey ? firstKey + (int)keyCount : throw Errors.Syntax();
        if (!context.Is(end, low) && !context.Is(end, high))
        {
            throw Errors.Syntax();
        }

        bool hasCount = end + 2 < context.Count && context.Is(end + 1, "count"u8);
        long count = hasCount ? context.Integer(end + 2, 1, long.MaxValue, "ERR count should be greater than 0") : 1;
        return context.Count == end + (hasCount ? 3 : 1)
            ? new(firstKey, (int)keyCount, context.Is(end, high), count, blocks ? context.DeadlineFromSeconds(1) : null)
            : throw Errors.Syntax();
    }

    /// <summary>The first key's collection to change. With none it blocks or replies, and gives null.</summary>
    public T? FindOrWait<T>(CommandContext context, BlockedClients blocked, out ReadOnlySpan<byte> key)
        where T : Value, IValueOfKind
    {
        for (int i = 0; i < KeyCount; i++)
        {
            key = context[FirstKey + i];
            if (context.Database.Write<T>(key) is { } collection)
            {
                return collection;
            }
        }

        if (Deadline is not { } deadline || !blocked.TryBlock(context, new(FirstKey, KeyCount, T.StoredKind, deadline)))
        {
            context.Reply.NullArray();
        }

        key = default;
        return null;
    }
}
