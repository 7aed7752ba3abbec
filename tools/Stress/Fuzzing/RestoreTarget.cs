namespace RespLru.Stress.Fuzzing;

/// <summary>DUMP payloads, sealed again after the damage so that it reaches the decoders.</summary>
internal sealed class RestoreTarget : StoredDataTarget
{
    private const int FooterBytes = 10;
    private const byte FormatVersion = 12;

    private readonly List<byte[]> _corpus = [];

    public RestoreTarget()
    {
        foreach (string compression in (string[])["yes", "no"])
        {
            Run($"CONFIG SET rdbcompression {compression}");
            foreach (string[] sample in Samples)
            {
                Create(sample);
                _corpus.Add(Run("DUMP k").Bytes[..^FooterBytes].ToArray());
            }
        }

        _corpus.AddRange(ForeignEncodings.All.Select(sample => (byte[])[sample.Code, .. sample.Value]));
        FindException.ThrowUnless(_corpus.Select(Seal).All(Accepts), "An undamaged payload is refused.");
    }

    public override byte[] NextInput(Random random) => Seal(Mutator.Mutate(random, _corpus));

    public override bool Accepts(byte[] input)
    {
        bool accepted = !Restore("k", input).IsError;
        if (accepted)
        {
            UseKey();
        }

        Verify();
        return accepted;
    }

    private static byte[] Seal(byte[] body) => WithChecksum([.. body, FormatVersion, 0]);
}
