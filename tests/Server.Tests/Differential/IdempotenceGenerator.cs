using RespLru.Tests.Support.Differential;

namespace RespLru.Tests.Differential;

internal sealed class IdempotenceGenerator : CommandGenerator
{
    // After an entry from the far future, * gives the same ID in both servers, and nothing grows too old.
    private const string Future = "9000000000000";

    public override bool SharesKeys => false;

    public override Vocabulary Words => new()
    {
        { "producer", "p", "p", "q", "''" },
        { "option", "IDMP p a", "IDMPAUTO p", "NOMKSTREAM", "MAXLEN 5", "LIMIT 1", "DELREF" },
        { "id", random => $"{Future}-{random.Next(12)}" },
        { "limit", "1", "2", "3", "100", "100", "0", "10001", "86401" },
    };

    public override IReadOnlyList<CommandTemplate> Templates =>
    [
        new($"XADD <key> {Future}-* f v"),
        new($"XADD <key> {Future}-* f v; XADD <samekey> [MAXLEN <count>] "
            + "(IDMP <producer> <member>|IDMPAUTO <producer>) * {(a|b) (a|'')}", 12) { Since = "8.6", Mutates = false },
        new("XADD <key> {<option>} <id> f v") { Since = "8.6" },
        new("XCFGSET <key> [IDMP-DURATION <limit>] [IDMP-MAXSIZE <limit>]") { Since = "8.6" },
        new("XINFO STREAM <key>", 4) { Since = "8.6" },
        new("XIDMPRECORD <key> <producer> <member> <id>", 3) { Since = "8.8" },
    ];
}
