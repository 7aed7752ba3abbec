using System.Runtime.InteropServices;
using RespLru.Tests.Support.Differential;

namespace RespLru.Tests.Differential;

internal sealed class ArraysGenerator : CommandGenerator
{
    public override Vocabulary Words => new()
    {
        { "slot", random => $"{random.Next(random.Next(4) == 0 ? 200 : 10)}" },
        { "far", "4095", "4096", "9223372036854775807", "9223372036854775808", "18446744073709551614" },
        { "element", "Hello", "fooBAR", "a.b", "\"x\\ny\"", "\"\\xe9\"", new string('e', 127), new string('E', 300) },
        { "number", Number },
        {
            "regex", "^a", "'l+o$'", "'[[:digit:]]'", "'^(a|b)$'", "'e{3,}'", "'x.y'", "'\\w\\W'", "'[^a-z]'",
            "'[]a]'", "'(?i)foo'", "'\\bb'", "'\\xe9'", "'^-?[0-9]*\\.[0-9]+$'", "'('", "'[a'", "'a{2,1}'", "'(a)\\1'"
        },
    };

    public override IReadOnlyList<CommandTemplate> Templates =>
    [
        Of("ARSET <key> <slot> {(<value>|<element>|<number>)}", 8),
        Of("ARMSET <key> {(<slot>|<slot>|<far>) (<value>|<int>)}", 3),
        Of("ARSET <key> <far> {<value>}"),
        Of("ARINSERT <key> {(<value>|<element>|<number>)}", 4),
        Of("ARRING <key> (<count>|<slot>) {<value>}", 4),
        Of("ARSEEK <key> (<slot>|<slot>|<far>|18446744073709551615)", 2),
        Of("ARDEL <key> {(<slot>|<far>)}", 3),
        Of("ARDELRANGE <key> {<slot> (<slot>|<slot>|<far>)}", 2),
        Of("ARGET <key> (<slot>|<far>|-1|+1|01)", 2),
        Of("ARMGET <key> {(<slot>|<far>)}"),
        Of("ARGETRANGE <key> <slot> (<slot>|<slot>|9223372036854775807)", 3),
        Of("ARSCAN <key> (<slot>|<far>) (<slot>|<far>) [LIMIT <count>]", 3),
        Of("ARLASTITEMS <key> (<index>|<slot>) [REV]", 3),
        Of("(ARLEN|ARCOUNT|ARNEXT) <key>", 4),
        Of("ARINFO <key> [FULL]"),
        Of("AROP <key> <slot> (<slot>|<far>) (SUM|SUM|MIN|MAX|AND|OR|XOR|USED|MATCH <value>)", 8),
        Of("ARGREP <key> (-|-|+|<slot>) (+|+|-|<slot>) {(EXACT|MATCH) (<value>|hello|O)|GLOB <pattern>|RE <regex>}"
            + " [AND|OR] [LIMIT <count>] [WITHVALUES] [NOCASE]", 8),
    ];

    private static CommandTemplate Of(string pattern, int weight = 1) => new(pattern, weight) { Since = "8.8" };

    // Redis sums in the platform's long double, which is the 80-bit float that we follow on x86 alone.
    private static string Number(Random random) =>
        RuntimeInformation.OSArchitecture != Architecture.X64 || random.Next(2) == 0
            ? $"{random.Next(-99, 99)}.25"
            : $"{random.Next(-9999, 9999)}.{random.Next(1000)}e{random.Next(-12, 22)}";
}
