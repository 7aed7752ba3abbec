using RespLru.Commands.Keys;
using RespLru.Engine;
using RespLru.Protocol;
using RespLru.Storage;
using RespLru.Values;

namespace RespLru.Commands.Strings;

/// <summary>The options of SET, MSETEX and GETEX.</summary>
internal struct SetOptions
{
    private ExpiryUnit? _unit;
    private int _expiryPosition;
    private StringCondition? _condition;
    private int _operandPosition;

    public enum Of
    {
        Set,
        SetMany,
        Get,
    }

    public bool IfMissing { get; private set; }

    public bool IfPresent { get; private set; }

    public bool ReturnsOld { get; private set; }

    /// <summary>SET's KEEPTTL, or GETEX's PERSIST.</summary>
    public bool HasExpiryKeyword { get; private set; }

    public readonly bool HasDeadline => _unit is not null;

    public readonly bool ComparesOld => _condition is not null;

    /// <summary>SET gives its key away only with GET. A comparison reads it, but Redis asks no right to read.</summary>
    public static KeyUse UseOfKey(Request request) =>
        request.Mentions(3, "get"u8) ? KeyUse.Modify
        : request.Mentions(3, "ifeq"u8) || request.Mentions(3, "ifne"u8) || request.Mentions(3, "ifdeq"u8)
            || request.Mentions(3, "ifdne"u8) ? KeyUse.Update
        : KeyUse.Overwrite;

    /// <summary>Checks the syntax alone. An option may be repeated, but not contradicted.</summary>
    public static SetOptions Parse(CommandContext context, int first, Of command)
    {
        SetOptions options = default;
        bool isSet = command != Of.Get;
        for (int i = first; i < context.Count; i++)
        {
            if (isSet && context.Is(i, "nx"u8) && !options.IfPresent)
            {
                options.IfMissing = true;
            }
            else if (isSet && context.Is(i, "xx"u8) && !options.IfMissing)
            {
                options.IfPresent = true;
            }
            else if (command == Of.Set && context.Is(i, "get"u8))
            {
                options.ReturnsOld = true;
            }
            else if (context.Is(i, isSet ? "keepttl"u8 : "persist"u8) && !options.HasDeadline)
            {
                options.HasExpiryKeyword = true;
            }
            else if (ExpiryUnit.OfOption(context, i) is { } unit && (options._unit ?? unit) == unit
                && !options.HasExpiryKeyword && i + 1 < context.Count)
            {
                options._unit = unit;
                options._expiryPosition = ++i;
            }
            else if (command == Of.Set && StringCondition.OfOption(context, i) is { } condition
                && (options._condition ?? condition) == condition && !options.IfMissing && !options.IfPresent
                && i + 1 < context.Count)
            {
                options._condition = condition;
                options._operandPosition = ++i;
            }
            else
            {
                throw Errors.Syntax();
            }
        }

        return options;
    }

    /// <summary>Whether the key is to be set.</summary>
    public readonly bool Allows(CommandContext context, in Entry entry) =>
        (entry.Exists ? !IfMissing : !IfPresent) && (_condition?.Holds(entry, context[_operandPosition]) ?? true);

    public readonly long Deadline(CommandContext context) =>
        _unit?.Deadline(context, _expiryPosition, mustBePositive: true) ?? Value.Never;
}
