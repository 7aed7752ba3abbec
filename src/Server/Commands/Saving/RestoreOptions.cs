using RespLru.Engine;
using RespLru.Values;

namespace RespLru.Commands.Saving;

/// <summary>The arguments of RESTORE but its key and its payload.</summary>
internal readonly struct RestoreOptions
{
    private const int TtlPosition = 2;
    private const int FirstOptionPosition = 4;

    public RestoreOptions(CommandContext context)
    {
        for (int i = FirstOptionPosition; i < context.Count; i++)
        {
            bool hasValue = i + 1 < context.Count;
            if (context.Is(i, "replace"u8))
            {
                Replace = true;
            }
            else if (context.Is(i, "absttl"u8))
            {
                IsAbsolute = true;
            }
            else if (context.Is(i, "idletime"u8) && hasValue && Frequency is null)
            {
                IdleSeconds = context.Integer(++i) is >= 0 and long seconds
                    ? (ulong)seconds
                    : throw new CommandException("ERR Invalid IDLETIME value, must be >= 0");
            }
            else if (context.Is(i, "freq"u8) && hasValue && IdleSeconds is null)
            {
                Frequency = context.Integer(++i) is >= 0 and <= byte.MaxValue and long uses
                    ? (byte)uses
                    : throw new CommandException("ERR Invalid FREQ value, must be >= 0 and <= 255");
            }
            else
            {
                throw Errors.Syntax();
            }
        }
    }

    public bool Replace { get; }

    public bool IsAbsolute { get; }

    public ulong? IdleSeconds { get; }

    public byte? Frequency { get; }

    /// <summary>Apart from the rest, because a key that is in the way is reported before a bad time.</summary>
    public long ExpiresAt(CommandContext context) => context.Integer(TtlPosition) switch
    {
        < 0 => throw new CommandException("ERR Invalid TTL value, must be >= 0"),
        0 => Value.Never,
        long time when IsAbsolute => Math.Min(time, Value.Never - 1),
        long ttl =>
            ttl < Value.Never - context.Now ? context.Now + ttl : throw Errors.InvalidExpireTime(context.Command),
    };
}
