using System.Text;

namespace RespLru.Stress.Fuzzing;

/// <summary>The decoders that scripts call. What decodes goes on to the encoder.</summary>
internal sealed class DecoderTarget : SocketlessTarget
{
    private static readonly string[] Documents =
    [
        """{"a":[1,2.5,-3e10,true,false,null],"b":{"c":"\u00e9\ud83d\ude00\n\"x"},"":[]}""",
        """[[[{"k":[0,255,65536,-129,4294967296,1.5e300]}]],"some text that is longer than thirty-one bytes"]""",
        "[1,2,3,4,5,6,7,8,9,10,11,12,13,14,15,16,17]",
    ];

    private readonly string _script;
    private readonly byte[][] _corpus;

    private DecoderTarget(string script, string fromJson)
    {
        _script = script;
        _corpus = [.. Documents.Select(json => Evaluate(fromJson, Encoding.UTF8.GetBytes(json)).Bytes.ToArray())];
    }

    public static DecoderTarget Json() => new("return cjson.encode(cjson.decode(ARGV[1]))", "return ARGV[1]");

    public static DecoderTarget MessagePack() =>
        new("return cmsgpack.pack(cmsgpack.unpack(ARGV[1]))", "return cmsgpack.pack(cjson.decode(ARGV[1]))");

    public override byte[] NextInput(Random random) => Mutator.Mutate(random, _corpus);

    public override bool Accepts(byte[] input)
    {
        Reply reply = Evaluate(_script, input);
        Verify();
        return !reply.IsError;
    }

    private Reply Evaluate(string script, byte[] argument) =>
        Run([[[.. "EVAL_RO"u8], Encoding.UTF8.GetBytes(script), [.. "0"u8], argument]])[0];
}
