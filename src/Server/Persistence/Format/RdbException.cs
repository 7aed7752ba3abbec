using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;

namespace RespLru.Persistence.Format;

/// <summary>A file or a payload cannot be read. The message is the cause, and never quotes the data.</summary>
internal sealed class RdbException(string cause) : Exception(cause)
{
    /// <summary>True if the data may well be sound, but is of a kind that this server does not have.</summary>
    public bool IsUnsupported { get; init; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Require(bool holds, string cause)
    {
        if (!holds)
        {
            Throw(cause);
        }
    }

    // Apart, so that a check is small enough to inline.
    [DoesNotReturn]
    private static void Throw(string cause) => throw new RdbException(cause);
}
