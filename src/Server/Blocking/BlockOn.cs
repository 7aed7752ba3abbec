using RespLru.Protocol;
using RespLru.Values;

namespace RespLru.Blocking;

/// <summary>What a command waits for.</summary>
/// <param name="FirstKey">The position of the first key in the request.</param>
/// <param name="KeyCount">
/// How many keys follow one another from there. With none, only the time-out ends the wait.
/// </param>
/// <param name="Kind">The command runs again when one of the keys changes and holds this.</param>
/// <param name="Deadline">When it gives up, in Unix milliseconds, or <see cref="Value.Never"/>.</param>
internal readonly record struct BlockOn(int FirstKey, int KeyCount, ValueKind Kind, long Deadline)
{
    /// <summary>Also run again when a key is deleted or changes its kind, as XREADGROUP must to report that.</summary>
    public bool WakesOnLoss { get; init; }

    /// <summary>A time at which to run again though no key has changed. Each new try may set another.</summary>
    public long RetryAt { get; init; } = Value.Never;

    /// <summary>The request to run in place of the original: XREAD's, with each <c>$</c> made an ID.</summary>
    public Request? RetryAs { get; init; }

    /// <summary>Writes the reply for a time-out, if that is not a null array.</summary>
    public Action<ReplyWriter>? TimeoutReply { get; init; }
}
