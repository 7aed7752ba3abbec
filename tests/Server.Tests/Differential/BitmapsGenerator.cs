using RespLru.Tests.Support.Differential;

namespace RespLru.Tests.Differential;

internal sealed class BitmapsGenerator : CommandGenerator
{
    public override Vocabulary Words => new()
    {
        { "bit", random => $"{random.Next(-1, random.Next(8) == 0 ? 5000 : 70)}" },
        { "edge", random => $"{random.Next(-40, 40)}" },
        { "type", random => $"{(random.Next(2) == 0 ? 'i' : 'u')}{random.Next(1, random.Next(2) == 0 ? 9 : 66)}" },
        { "slot", random => $"{(random.Next(3) == 0 ? "#" : "")}{random.Next(20)}" },

        // Not the most negative numbers, for which Redis's own check for overflow overflows.
        { "operand", random => $"{random.NextInt64(-long.MaxValue, long.MaxValue) >> random.Next(1, 64)}" },
    };

    public override IReadOnlyList<CommandTemplate> Templates =>
    [
        new("SETBIT <key> <bit> (0|1|1)", 6),
        new("SET <key> (<value>|\"\\xff\\xff\")", 2) { Mutates = false },
        new("GETBIT <key> <bit>", 2),

        // Redis 7.0 looks the key up before it checks these arguments, so it gets only sound ones.
        new("BITCOUNT <key> [<edge> <edge> [BYTE|BIT]]", 3) { Mutates = false },
        new("BITPOS <key> (0|1) [<edge> [<edge> [BYTE|BIT]]]", 3) { Mutates = false },
        new("BITCOUNT <key> (<index>|<int>) (<index>|<int>) [BYTE|BIT]", 2) { Since = "7.4" },
        new("BITPOS <key> (0|1) [(<index>|<int>) [(<index>|<int>) [BYTE|BIT]]]", 2) { Since = "7.4" },
        new("BITOP (AND|OR|XOR) <key> {<key>}", 3),
        new("BITOP (DIFF|DIFF1|ANDOR|ONE) <key> {<key>}", 4) { Since = "8.2" },
        new("BITOP NOT <key> <key>"),
        new("BITFIELD <key> {[OVERFLOW (WRAP|SAT|FAIL)] (GET <type> <slot>|(SET|INCRBY) <type> <slot> <operand>)}", 8),
        new("BITFIELD_RO <key> {GET <type> <slot>} [SET u8 0 1]", 2),
    ];
}
