using RespLru.Commands.Keys;
using RespLru.Engine;
using RespLru.Protocol;
using RespLru.Values;

namespace RespLru.Commands.Strings;

/// <summary>The options of SET and GETEX.</summary>
internal struct SetOptions
{
    private ExpiryUnit? _unit;
    private int _expiryPosition;

    public bool IfMissing { get; private set; }

    public bool IfPresent { get; private set; }

    public bool ReturnsOld { get; private set; }

    /// <summary>SET's KEEPTTL, or GETEX's PERSIST.</summary>
    public bool HasExpiryKeyword { get; private set; }

    public readonly bool HasDeadline => _unit is not null;

    /// <summary>SET reads its key only if it is given GET.</summary>
    public static KeyUse UseOfKey(Request request) => request.Mentions(3, "get"u8) ? KeyUse.Modify : KeyUse.Overwrite;

    /// <summary>Checks the syntax alone. An option may be repeated, but not contradicted.</summary>
    public static SetOptions Parse(CommandContext context, bool isSet)
    {
        SetOptions options = default;
        for (int i = isSet ? 3 : 2; i < context.Count; i++)
        {
            if (isSet && context.Is(i, "nx"u8) && !options.IfPresent)
            {
                options.IfMissing = true;
            }
            else if (isSet && context.Is(i, "xx"u8) && !options.IfMissing)
            {
                options.IfPresent = true;
            }
            else if (isSet && context.Is(i, "get"u8))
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
            else
            {
                throw Errors.Syntax();
            }
        }

        return options;
    }

    public readonly long Deadline(CommandContext context) =>
        _unit?.Deadline(context, _expiryPosition, mustBePositive: true) ?? Value.Never;
}
