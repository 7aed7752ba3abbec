using System.Text;
using RespLru.Blocking;
using RespLru.Engine;
using RespLru.Protocol;

namespace RespLru.Commands.Streams;

/// <summary>The options of XREAD and XREADGROUP, and where their keys and IDs stand.</summary>
internal struct ReadOptions
{
    /// <summary>The most entries to give from each stream.</summary>
    public long Limit { get; private set; }

    /// <summary>When to stop waiting, or null not to wait.</summary>
    public long? Deadline { get; private set; }

    /// <summary>The position of the group's name, which the consumer's follows; or 0.</summary>
    public int GroupAt { get; private set; }

    /// <summary>How long a pending entry must have idled to be claimed, or null to claim none.</summary>
    public long? ClaimAfter { get; private set; }

    public bool NoAck { get; private set; }

    public int FirstKey { get; private set; }

    /// <summary>The number of keys, and so the distance from each key to its ID.</summary>
    public int KeyCount { get; private set; }

    public readonly int FirstId => FirstKey + KeyCount;

    public static ReadOptions Parse(CommandContext context, bool forGroup)
    {
        var options = new ReadOptions { Limit = long.MaxValue };
        for (int index = 1; options.FirstKey == 0; index++)
        {
            options.ReadOption(context, ref index, forGroup);
        }

        int words = context.Count - options.FirstKey;
        if (words % 2 != 0)
        {
            throw new CommandException($"ERR Unbalanced '{context.Command.Name}' list of streams: "
                + $"for each stream key an ID or '{(forGroup ? '>' : '$')}' must be specified.");
        }

        options.KeyCount = words / 2;
        return !forGroup || options.GroupAt > 0
            ? options
            : throw new CommandException("ERR Missing GROUP option for XREADGROUP");
    }

    /// <summary>
    /// The keys are the first half of what follows STREAMS, which a group or consumer may also be called.
    /// </summary>
    public static bool FindKeys(Request request, List<int> positions)
    {
        int index = 1;
        while (index < request.Count && !Ascii.EqualsIgnoreCase(request[index], "streams"u8))
        {
            index += Ascii.EqualsIgnoreCase(request[index], "group"u8) ? 3 : 1;
        }

        int words = request.Count - index - 1;
        for (int key = 1; key <= words / 2; key++)
        {
            positions.Add(index + key);
        }

        return words > 0 && words % 2 == 0;
    }

    private static void RefuseInXread(bool forGroup, string option)
    {
        if (!forGroup)
        {
            throw new CommandException(
                $"ERR The {option} option is only supported by XREADGROUP. You called XREAD instead.");
        }
    }

    private void ReadOption(CommandContext context, ref int index, bool forGroup)
    {
        int following = context.Count - index - 1;
        if (following > 0 && context.Is(index, "streams"u8))
        {
            FirstKey = index + 1;
        }
        else if (following > 0 && context.Is(index, "count"u8))
        {
            Limit = context.Integer(++index) is > 0 and var limit ? limit : long.MaxValue;
        }
        else if (following > 0 && context.Is(index, "block"u8))
        {
            Deadline = context.DeadlineFromMilliseconds(++index);
        }
        else if (following > 1 && context.Is(index, "group"u8))
        {
            RefuseInXread(forGroup, "GROUP");
            GroupAt = index + 1;
            index += 2;
        }
        else if (following > 0 && context.Is(index, "claim"u8))
        {
            RefuseInXread(forGroup, "CLAIM");
            ClaimAfter = context.Integer(++index, "ERR min-idle-time is not an integer or out of range");
            if (ClaimAfter < 0)
            {
                throw new CommandException("ERR min-idle-time must be a positive integer");
            }
        }
        else if (following >= 0 && context.Is(index, "noack"u8))
        {
            RefuseInXread(forGroup, "NOACK");
            NoAck = true;
        }
        else
        {
            throw Errors.Syntax();
        }
    }
}
