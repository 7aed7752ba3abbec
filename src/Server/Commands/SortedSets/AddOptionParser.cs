using RespLru.Engine;
using static RespLru.Commands.SortedSets.AddOptions;

namespace RespLru.Commands.SortedSets;

/// <summary>Reads the <see cref="AddOptions"/> of ZADD and GEOADD.</summary>
internal static class AddOptionParser
{
    /// <summary>The allowed options that follow the key. <paramref name="end"/> is the position after them.</summary>
    public static AddOptions Parse(CommandContext context, AddOptions allowed, out int end)
    {
        AddOptions options = None;
        for (end = 2; end < context.Count && (OptionAt(context, end) & allowed) is not 0 and var option; end++)
        {
            options |= option;
        }

        return options;
    }

    // A score starts with a digit, a sign or a point, and is spared the comparisons.
    private static AddOptions OptionAt(CommandContext context, int index) =>
        context[index] is [<= (byte)'9', ..] ? None
        : context.Is(index, "nx"u8) ? OnlyNew
        : context.Is(index, "xx"u8) ? OnlyExisting
        : context.Is(index, "gt"u8) ? OnlyGreater
        : context.Is(index, "lt"u8) ? OnlyLess
        : context.Is(index, "ch"u8) ? CountUpdates
        : context.Is(index, "incr"u8) ? Increment
        : None;
}
