using RespLru.Persistence.Log;

namespace RespLru.Stress.Fuzzing;

/// <summary>
/// The manifests of append-only logs. One that is accepted must name no path, and must write back alike.
/// </summary>
internal sealed class ManifestTarget : FuzzTarget
{
    private static readonly string[] Samples =
    [
        "file appendonly.aof seq 1 type b\n",
        "file a.1.base.rdb seq 1 type b\nfile a.1.incr.aof seq 1 type i startoffset 0 endoffset 9\n",
        "# note\nfile \"a \\x41\\\"\" seq 2 type h\nseq 3 type i file 'c d'\nfile e seq 40 type i\n",
    ];

    private readonly byte[][] _corpus = [.. Samples.SelectMany(TextForms.Of)];

    public override byte[] NextInput(Random random) => Mutator.Mutate(random, _corpus);

    public override bool Accepts(byte[] input)
    {
        Manifest manifest;
        try
        {
            manifest = Manifest.Read(new MemoryStream(input));
        }
        catch (InvalidDataException)
        {
            return false;
        }

        string folder = Path.TrimEndingDirectorySeparator(AppContext.BaseDirectory);
        FindException.ThrowUnless(
            manifest.Parts.All(part => Path.GetDirectoryName(Path.GetFullPath(part.Name, folder)) == folder),
            "A name leads out of the log's folder.");
        FindException.ThrowUnless(
            Manifest.Read(new MemoryStream(manifest.ToBytes())).Parts.SequenceEqual(manifest.Parts),
            "The manifest does not read back as it was written.");
        return true;
    }
}
