using RespLru.Engine;
using RespLru.Values;

namespace RespLru.Commands.Keys;

/// <summary>The four ways in which commands give and take an expiry time: EX, PX, EXAT and PXAT.</summary>
internal readonly record struct ExpiryUnit(bool InSeconds, bool IsRelative)
{
    public const string Syntax = "EX seconds | PX milliseconds | EXAT unix-time-seconds | PXAT unix-time-milliseconds";

    public static ExpiryUnit Seconds => new(InSeconds: true, IsRelative: true);

    public static ExpiryUnit Milliseconds => new(InSeconds: false, IsRelative: true);

    public static ExpiryUnit UnixSeconds => new(InSeconds: true, IsRelative: false);

    public static ExpiryUnit UnixMilliseconds => new(InSeconds: false, IsRelative: false);

    /// <summary>The unit that an option names, if it names one.</summary>
    public static ExpiryUnit? OfOption(CommandContext context, int index) =>
        context.Is(index, "ex"u8) ? Seconds
        : context.Is(index, "px"u8) ? Milliseconds
        : context.Is(index, "exat"u8) ? UnixSeconds
        : context.Is(index, "pxat"u8) ? UnixMilliseconds
        : null;

    /// <summary>An argument in this unit, as Unix milliseconds.</summary>
    public long Deadline(CommandContext context, int index, bool mustBePositive)
    {
        long amount = context.Integer(index);
        Int128 deadline = ((Int128)amount * (InSeconds ? 1000 : 1)) + (IsRelative ? context.Now : 0);
        if ((mustBePositive && amount <= 0) || deadline > long.MaxValue || (InSeconds && amount < long.MinValue / 1000))
        {
            throw Errors.InvalidExpireTime(context.Command);
        }

        // The very last millisecond stands for no expiry.
        return Math.Min((long)deadline, Value.Never - 1);
    }

    /// <summary>A deadline in this unit, with seconds rounded to the nearest.</summary>
    public long Express(long deadline, long now)
    {
        long milliseconds = Math.Max(0, IsRelative ? deadline - now : deadline);
        return InSeconds ? (long)(((ulong)milliseconds + 500) / 1000) : milliseconds;
    }
}
