using RespLru.Persistence.Format;
using RespLru.Tests.Support.Differential;

namespace RespLru.Tests.Differential;

internal sealed class DumpsGenerator : CommandGenerator
{
    public override Vocabulary Words => new()
    {
        { "payload", Payload("00C07B"), Payload("01020161C001"), Payload("040101660176"), Payload("0200") },
        { "usage", "0", "7", "255", "256", "-1" },
    };

    public override IReadOnlyList<CommandTemplate> Templates =>
    [
        new("RESTORE <key> 0 <payload> [REPLACE] [IDLETIME <usage>] [FREQ <usage>]", 4),
        new("RESTORE <key> (<unix-milliseconds>|1) <payload> ABSTTL [REPLACE]", 2),
        new("DUMP <anykey>", 2),
        new("DEL <key>"),
    ];

    private static string Payload(string hex)
    {
        byte[] body = [.. Convert.FromHexString(hex), Rdb.OldestVersion, 0];
        ulong checksum = Crc64.Append(0, body);
        IEnumerable<byte> bytes =
            body.Concat(Enumerable.Range(0, sizeof(ulong)).Select(i => (byte)(checksum >> (8 * i))));
        return $"\"{string.Concat(bytes.Select(value => $"\\x{value:x2}"))}\"";
    }
}
