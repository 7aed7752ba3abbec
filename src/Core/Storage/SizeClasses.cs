using System.Numerics;

namespace RespLru.Storage;

/// <summary>
/// The slot sizes of the arena: steps of 8 bytes up to 128, then eight steps to each doubling. So a slot wastes at
/// most an eighth, and a value that keeps growing moves only when it has grown by a fixed fraction.
/// </summary>
internal static class SizeClasses
{
    /// <summary>Enough classes for a record of 4 GB.</summary>
    public const int Count = LinearClasses + (25 * StepsPerDoubling);

    private const int LinearClasses = 16;
    private const int LinearStepBytes = 8;
    private const int LinearLimitLog2 = 7;
    private const int StepsPerDoubling = 8;

    public static int Of(long bytes)
    {
        if (bytes <= 1 << LinearLimitLog2)
        {
            return (int)(bytes - 1) / LinearStepBytes;
        }

        int log2 = BitOperations.Log2((ulong)(bytes - 1));
        int step = (int)((bytes - 1) >> (log2 - 3)) - StepsPerDoubling;
        return LinearClasses + ((log2 - LinearLimitLog2) * StepsPerDoubling) + step;
    }

    /// <summary>The size of the slot that holds so many bytes.</summary>
    public static long RoundUp(long bytes) => SlotBytes(Of(Math.Max(1, bytes)));

    public static long SlotBytes(int sizeClass)
    {
        if (sizeClass < LinearClasses)
        {
            return (sizeClass + 1) * LinearStepBytes;
        }

        (int doubling, int step) = Math.DivRem(sizeClass - LinearClasses, StepsPerDoubling);
        return (long)(StepsPerDoubling + step + 1) << (doubling + LinearLimitLog2 - 3);
    }
}
