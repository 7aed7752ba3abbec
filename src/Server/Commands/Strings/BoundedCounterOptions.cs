using RespLru.Commands.Keys;
using RespLru.Engine;
using RespLru.Text;
using RespLru.Values;

namespace RespLru.Commands.Strings;

/// <summary>The options of INCREX. None may be repeated.</summary>
internal readonly struct BoundedCounterOptions
{
    private readonly ExpiryUnit? _unit;
    private readonly int _expiryPosition;
    private readonly bool _persists;
    private readonly bool _keepsAnyExpiry;

    public BoundedCounterOptions(CommandContext context)
    {
        bool hasStep = false;
        for (int i = 2; i < context.Count; i++)
        {
            bool hasOperand = i + 1 < context.Count;
            if (hasOperand && !hasStep && context.Is(i, "byint"u8))
            {
                (hasStep, Step) = (true, context.Integer(++i, "ERR Increment is not an integer or out of range"));
            }
            else if (hasOperand && !hasStep && context.Is(i, "byfloat"u8))
            {
                (hasStep, FloatStep) = (true, ParseFloatStep(context[++i]));
            }
            else if (hasOperand && LowerPosition == 0 && context.Is(i, "lbound"u8))
            {
                LowerPosition = ++i;
            }
            else if (hasOperand && UpperPosition == 0 && context.Is(i, "ubound"u8))
            {
                UpperPosition = ++i;
            }
            else if (hasOperand && _unit is null && !_persists && ExpiryUnit.OfOption(context, i) is { } unit)
            {
                (_unit, _expiryPosition) = (unit, ++i);
            }
            else if (!Saturates && context.Is(i, "saturate"u8))
            {
                Saturates = true;
            }
            else if (!_keepsAnyExpiry && !_persists && context.Is(i, "enx"u8))
            {
                _keepsAnyExpiry = true;
            }
            else
            {
                _persists = _unit is null && !_keepsAnyExpiry && !_persists && context.Is(i, "persist"u8)
                    ? true
                    : throw Errors.Syntax();
            }
        }
    }

    public long Step { get; } = 1;

    /// <summary>Null when the command counts in integers.</summary>
    public ExtendedFloat? FloatStep { get; }

    /// <summary>Where the lower bound is, or 0 for none. How it is read depends on the kind of step.</summary>
    public int LowerPosition { get; }

    public int UpperPosition { get; }

    public bool Saturates { get; }

    /// <summary>The deadline that was asked for, or null if the key is to keep its own.</summary>
    public long? Deadline(CommandContext context) => _keepsAnyExpiry && _unit is null
        ? throw new CommandException("ERR ENX flag requires an expiration")
        : _persists ? Value.Never : _unit?.Deadline(context, _expiryPosition, mustBePositive: true);

    /// <summary>False when ENX forbids replacing this deadline.</summary>
    public bool MayReplace(long deadline) => !_keepsAnyExpiry || deadline == Value.Never;

    private static ExtendedFloat ParseFloatStep(ReadOnlySpan<byte> text) =>
        !ExtendedFloat.TryParse(text, out ExtendedFloat step)
            ? throw new CommandException("ERR Increment is not a valid float")
            : step.IsFinite ? step : throw new CommandException("ERR BYFLOAT increment cannot be Infinity");
}
