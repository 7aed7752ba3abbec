using System.Numerics;
using System.Runtime.CompilerServices;
using System.Text;

namespace RespLru.Engine;

/// <summary>Finds commands by name in any letter case, with no allocation.</summary>
/// <remarks>
/// A name's first eight bytes, with the case bit set, make one integer. For the usual name, short and all letters,
/// comparing that is the whole comparison.
/// </remarks>
internal sealed class CommandIndex
{
    private readonly Slot[] _slots;

    /// <param name="commands">The commands of one level.</param>
    /// <param name="nameOf">Gives each one's name, if that is not the declared one.</param>
    public CommandIndex(IReadOnlyList<Command> commands, Func<Command, string>? nameOf = null)
    {
        Commands = commands;
        _slots = new Slot[BitOperations.RoundUpToPowerOf2((uint)(2 * commands.Count) + 1)];
        foreach (Command command in commands)
        {
            byte[] name = Encoding.ASCII.GetBytes(
                nameOf?.Invoke(command) ?? command.Name[(command.Name.IndexOf('|') + 1)..]);
            if (Find(name) is not null)
            {
                throw new InvalidOperationException($"The command {command.Name} is declared twice.");
            }

            int i = Home(Prefix(name));
            while (_slots[i].Command is not null)
            {
                i = (i + 1) & (_slots.Length - 1);
            }

            bool prefixDecides =
                name.Length < sizeof(ulong) && !name.AsSpan().ContainsAnyExceptInRange((byte)'a', (byte)'z');
            _slots[i] = new Slot(Prefix(name), prefixDecides ? null : name, command);
        }
    }

    public IReadOnlyList<Command> Commands { get; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Command? Find(ReadOnlySpan<byte> name)
    {
        ulong prefix = Prefix(name);
        for (int i = Home(prefix); ; i = (i + 1) & (_slots.Length - 1))
        {
            ref readonly Slot slot = ref _slots[i];
            if (slot.Command is null
                || (slot.Prefix == prefix && (slot.Name is null || Ascii.EqualsIgnoreCase(slot.Name, name))))
            {
                return slot.Command;
            }
        }
    }

    /// <summary>Finds a command, or a subcommand that is written <c>config|set</c>.</summary>
    public Command? FindPath(ReadOnlySpan<byte> path) => path.IndexOf((byte)'|') is >= 0 and int bar
        ? Find(path[..bar])?.Subcommands?.Find(path[(bar + 1)..])
        : Find(path);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Prefix(ReadOnlySpan<byte> name)
    {
        ulong prefix = 0;
        foreach (byte character in name[..Math.Min(name.Length, sizeof(ulong))])
        {
            prefix = (prefix << 8) | character | 0x20;
        }

        return prefix;
    }

    private int Home(ulong prefix) => (int)((prefix * 0x9E3779B97F4A7C15) >> 40) & (_slots.Length - 1);

    private readonly record struct Slot(ulong Prefix, byte[]? Name, Command? Command);
}
