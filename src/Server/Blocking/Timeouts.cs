using RespLru.Engine;
using RespLru.Text;
using RespLru.Values;

namespace RespLru.Blocking;

/// <summary>Reads the time-outs that blocking commands take.</summary>
internal static class Timeouts
{
    /// <summary>The deadline for a time-out given in seconds, with a fraction. 0 means none.</summary>
    public static long DeadlineFromSeconds(this CommandContext context, int index)
    {
        if (!DoubleText.TryParse(context[index], out double seconds))
        {
            throw new CommandException("ERR timeout is not a float or out of range");
        }

        // In decimal, since 0.07 seconds would otherwise round up to 71 milliseconds.
        double milliseconds = Math.Abs(seconds) is > 1e-9 and < 1e12
            ? (double)Math.Ceiling((decimal)seconds * 1000)
            : Math.Ceiling(seconds * 1000);
        return milliseconds < long.MaxValue ? Deadline(context, (long)milliseconds) : throw OutOfRange();
    }

    /// <summary>The deadline for a time-out given in whole milliseconds. 0 means none.</summary>
    public static long DeadlineFromMilliseconds(this CommandContext context, int index) =>
        Deadline(context, context.Integer(index, "ERR timeout is not an integer or out of range"));

    private static long Deadline(CommandContext context, long milliseconds) => milliseconds switch
    {
        < 0 => throw new CommandException("ERR timeout is negative"),
        0 => Value.Never,
        _ => milliseconds <= long.MaxValue - context.Now ? context.Now + milliseconds : throw OutOfRange(),
    };

    private static CommandException OutOfRange() => new("ERR timeout is out of range");
}
