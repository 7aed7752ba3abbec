using RespLru.Commands.Keys;
using RespLru.Engine;
using RespLru.Values;

namespace RespLru.Commands.Hashes;

/// <summary>The arguments of HGETEX and HSETEX, which may come in any order.</summary>
internal readonly struct CombinedFieldOptions
{
    public CombinedFieldOptions(CommandContext context, bool isSet)
    {
        for (int i = 2; i < context.Count; i++)
        {
            if (context.Is(i, "fields"u8))
            {
                Fields = Fields.ThenAmongOptions(context, i, isSet ? 2 : 1, "ERR invalid number of fields");
                i = Fields.End - 1;
            }
            else if (ExpiryUnit.OfOption(context, i) is { } unit)
            {
                RequireNoExpiryYet(isSet);
                Deadline = ++i < context.Count
                    ? FieldExpiryCommands.ParseDeadline(context, i, unit)
                    : throw new CommandException("ERR missing expire time");
            }
            else if (context.Is(i, isSet ? "keepttl"u8 : "persist"u8))
            {
                RequireNoExpiryYet(isSet);
                HasExpiryKeyword = true;
            }
            else if (isSet && (context.Is(i, "fnx"u8) || context.Is(i, "fxx"u8)))
            {
                MustExist = MustExist is null
                    ? context.Is(i, "fxx"u8)
                    : throw new CommandException("ERR Only one of FXX or FNX arguments can be specified");
            }
            else
            {
                throw FieldList.UnknownOption(context, i);
            }
        }

        Fields = Fields.Required();
    }

    public FieldList Fields { get; }

    public long Deadline { get; } = Value.Never;

    /// <summary>HSETEX's KEEPTTL, or HGETEX's PERSIST.</summary>
    public bool HasExpiryKeyword { get; }

    /// <summary>True for FXX, false for FNX, and null for neither.</summary>
    public bool? MustExist { get; }

    private void RequireNoExpiryYet(bool isSet)
    {
        if (HasExpiryKeyword || Deadline != Value.Never)
        {
            throw new CommandException(
                $"ERR Only one of EX, PX, EXAT, PXAT or {(isSet ? "KEEPTTL" : "PERSIST")} arguments can be specified");
        }
    }
}
