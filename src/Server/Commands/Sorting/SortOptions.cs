using System.Text;
using RespLru.Cluster;
using RespLru.Engine;
using RespLru.Protocol;

namespace RespLru.Commands.Sorting;

/// <summary>The arguments of SORT and SORT_RO.</summary>
internal sealed class SortOptions
{
    private readonly long _offset;
    private readonly long _count = -1;

    public SortOptions(CommandContext context)
    {
        for (int i = 2; i < context.Count; i++)
        {
            int remaining = context.Count - i - 1;
            if (context.Is(i, "asc"u8) || context.Is(i, "desc"u8))
            {
                Descending = context.Is(i, "desc"u8);
            }
            else if (context.Is(i, "alpha"u8))
            {
                Alphabetical = true;
            }
            else if (remaining >= 2 && context.Is(i, "limit"u8))
            {
                _offset = context.Integer(++i);
                _count = context.Integer(++i);
            }
            else if (remaining >= 1 && context.Is(i, "store"u8) && context.Command.Has(CommandTraits.Write))
            {
                StorePosition = ++i;
            }
            else if (remaining >= 1 && context.Is(i, "by"u8))
            {
                By = new SortPattern(context[++i]);
                SkipsSorting |= !By.NamesKeys;
                if (By.NamesKeys)
                {
                    RequireAllKeys(context, "BY", context[i]);
                }
            }
            else if (remaining >= 1 && context.Is(i, "get"u8))
            {
                RequireAllKeys(context, "GET", context[i + 1]);
                Gets.Add(new SortPattern(context[++i]));
            }
            else
            {
                throw Errors.Syntax();
            }
        }
    }

    public bool Descending { get; }

    public bool Alphabetical { get; }

    /// <summary>True after a BY pattern without a star, which would weigh every element alike.</summary>
    public bool SkipsSorting { get; }

    public SortPattern? By { get; }

    public List<SortPattern> Gets { get; } = [];

    /// <summary>The position of the destination key, or 0.</summary>
    public int StorePosition { get; }

    /// <summary>Finds the last STORE key, without judging the other arguments.</summary>
    public static bool FindDestination(Request request, List<int> positions)
    {
        int destination = 0;
        for (int i = 2; i + 1 < request.Count; i++)
        {
            ReadOnlySpan<byte> word = request[i];
            if (Ascii.EqualsIgnoreCase(word, "store"u8))
            {
                destination = ++i;
            }
            else if (Ascii.EqualsIgnoreCase(word, "by"u8) || Ascii.EqualsIgnoreCase(word, "get"u8))
            {
                i++;
            }
        }

        if (destination > 0)
        {
            positions.Add(destination);
        }

        return true;
    }

    /// <summary>The part of the elements that LIMIT keeps.</summary>
    public (int Start, int Count) Window(int elements)
    {
        int start = (int)Math.Clamp(_offset, 0, elements);
        return (start, (int)Math.Min(_count < 0 ? elements : _count, elements - start));
    }

    // Which keys a pattern will name is not known beforehand, so the user must be allowed to read them all.
    private static void RequireAllKeys(CommandContext context, string option, ReadOnlySpan<byte> pattern)
    {
        if (context.Settings.Cluster.IsEnabled && pattern is not [(byte)'#']
            && HashSlot.OfPattern(pattern) != HashSlot.Of(context[1]))
        {
            throw new CommandException($"ERR {option} option of SORT denied in Cluster mode when keys formed by the "
                + "pattern may be in different slots.");
        }

        if (context.Client.Sender.User?.MayReadAnyKey(context.Command, context.Request) == false)
        {
            throw new CommandException($"ERR {option} option of SORT denied due to insufficient ACL permissions.");
        }
    }
}
