using RespLru.Engine;
using RespLru.Values;

namespace RespLru.Commands.Keys;

/// <summary>NX, XX, GT and LT: when a key or a hash's field takes a new deadline.</summary>
[Flags]
internal enum ExpiryCondition
{
    Always = 0,
    IfNone = 1,
    IfAny = 2,
    IfLater = 4,
    IfSooner = 8,
}

/// <summary>Reads and tests an <see cref="ExpiryCondition"/>.</summary>
internal static class ExpiryConditions
{
    /// <summary>The condition that an option names, if it names one.</summary>
    public static ExpiryCondition? OfOption(CommandContext context, int index) =>
        context.Is(index, "nx"u8) ? ExpiryCondition.IfNone
        : context.Is(index, "xx"u8) ? ExpiryCondition.IfAny
        : context.Is(index, "gt"u8) ? ExpiryCondition.IfLater
        : context.Is(index, "lt"u8) ? ExpiryCondition.IfSooner
        : null;

    /// <summary>True when every part of the condition holds. No expiry counts as the latest deadline.</summary>
    public static bool Allows(this ExpiryCondition condition, long current, long wanted)
    {
        ExpiryCondition facts = (current == Value.Never ? ExpiryCondition.IfNone : ExpiryCondition.IfAny)
            | (wanted > current ? ExpiryCondition.IfLater : 0)
            | (wanted < current ? ExpiryCondition.IfSooner : 0);
        return (facts & condition) == condition;
    }
}
