using RespLru.Persistence;
using RespLru.Persistence.Format;

namespace RespLru.Stress.Fuzzing;

/// <summary>RDB files, sealed again after the damage so that it is not refused for its checksum.</summary>
internal sealed class SnapshotTarget : StoredDataTarget
{
    private readonly List<byte[]> _corpus = [];

    public SnapshotTarget()
    {
        foreach (string compression in (string[])["yes", "no"])
        {
            Run($"CONFIG SET rdbcompression {compression}");
            foreach (string[] sample in Samples)
            {
                Create([.. sample, "COPY k other DB 2", "SAVE"]);
                _corpus.Add(File.ReadAllBytes(Watched.Folder.PathOf("dump.rdb"))[..^sizeof(ulong)]);
            }
        }

        Run("FUNCTION LOAD \"#!lua name=l\\nredis.register_function('f', function() return 1 end)\"");
        Run("SAVE");
        _corpus.Add(File.ReadAllBytes(Watched.Folder.PathOf("dump.rdb"))[..^sizeof(ulong)]);
        _corpus.AddRange(ForeignEncodings.All.Select(sample =>
            (byte[])[.. "REDIS0012"u8, sample.Code, 1, (byte)'k', .. sample.Value, (byte)RdbCode.End]));
        FindException.ThrowUnless(_corpus.Select(WithChecksum).All(Accepts), "An undamaged file is refused.");
    }

    public override byte[] NextInput(Random random) => WithChecksum(Mutator.Mutate(random, _corpus));

    public override bool Accepts(byte[] input)
    {
        Reset();
        try
        {
            InTurn(state =>
                new SnapshotLoader(state.SnapshotData, "input.rdb", () => new MemoryStream(input)).Load());
        }
        catch (IOException)
        {
            return false;
        }

        UseKey();
        return true;
    }
}
