using RespLru.Persistence.Log;
using RespLru.Tests.Support;

namespace RespLru.Stress.Fuzzing;

/// <summary>Files of an append-only log, with and without a snapshot in front.</summary>
internal sealed class LogTarget : StoredDataTarget
{
    private readonly List<byte[]> _corpus = [];

    public LogTarget()
    {
        foreach (string[] sample in Samples)
        {
            _corpus.Add([.. "#TS:1800000000\r\n"u8, .. Encode(["SELECT 0", .. sample])]);
            _corpus.Add(Encode(["SET other 1", "MULTI", .. sample, "EXEC", "PEXPIREAT k 4000000000000"]));
        }

        // Without a checksum, so that damage to the snapshot is not refused for that alone.
        Create(["SET k v", "SAVE"]);
        byte[] snapshot = File.ReadAllBytes(Watched.Folder.PathOf("dump.rdb"));
        _corpus.Add([.. snapshot[..^sizeof(ulong)], .. new byte[sizeof(ulong)], .. Encode(["APPEND k w"])]);
        FindException.ThrowUnless(_corpus.All(Accepts), "An undamaged file is refused.");
    }

    public override byte[] NextInput(Random random) => Mutator.Mutate(random, _corpus);

    public override bool Accepts(byte[] input)
    {
        BadTail? tail;
        try
        {
            tail = Load(input);
        }
        catch (IOException)
        {
            Verify();
            return false;
        }

        FindException.ThrowUnless(
            tail is null || Load(input[..(int)tail.Offset]) is null, "The file is not sound once its tail is dropped.");
        UseKey();
        return tail is null or { IsCutOff: true };
    }

    private static byte[] Encode(string[] lines) =>
        [.. lines.SelectMany(line => RespClient.Encode(RespClient.Split(line)))];

    private BadTail? Load(byte[] input)
    {
        Reset();
        return InTurn(state =>
        {
            using var replayer =
                new LogReplayer(state.SnapshotData, state.Commands, state.Dispatcher, state.ClientFactory);
            return new LogFileLoader(state.SnapshotData, replayer, "input.aof", () => new MemoryStream(input))
                .Load(isFirst: true);
        });
    }
}
