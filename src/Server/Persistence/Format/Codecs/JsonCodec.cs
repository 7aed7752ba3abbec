using RespLru.Values;
using RespLru.Values.Json;
using static RespLru.Persistence.Format.RdbException;

namespace RespLru.Persistence.Format.Codecs;

/// <summary>A document as RedisJSON stores it: a module value of the type ReJSON-RL.</summary>
/// <remarks>
/// A module value is an ID, and then fields that each start with their kind. Version 3 of this type has one field, the
/// JSON text. Version 2 adds some about search, which are skipped. Version 0, of RedisJSON 1, has fields for each node.
/// </remarks>
internal sealed class JsonCodec : ValueCodec
{
    /// <summary>The type's name as <see cref="ModuleData"/> decodes it, with no version.</summary>
    private const ulong TypeId = 0x45E25238DF912C00;

    private const ulong VersionMask = 0x3FF;
    private const ulong TreeVersion = 0;
    private const ulong TextVersion = 3;

    /// <summary>Redis 4.0, which brought modules.</summary>
    private const int ModulesVersion = 8;

    private const int EntriesPerPart = 1024;
    private const string Damaged = "a JSON document is damaged";

    private enum Field : byte
    {
        End = 0,
        Unsigned = 2,
        Double = 4,
        String = 5,
    }

    private enum TreeNode : ulong
    {
        Null = 0x01,
        String = 0x02,
        Number = 0x04,
        Integer = 0x08,
        Boolean = 0x10,
        Object = 0x20,
        Array = 0x40,
        Member = 0x80,
    }

    public override bool Reads(RdbCode type) => type == RdbCode.Module;

    public override RdbCode TypeOf(Value value) => RdbCode.Module;

    public override int VersionOf(Value value) => ModulesVersion;

    public override Value Read(ValueReader reader, RdbCode type)
    {
        RdbInput input = reader.Input;
        ulong id = input.Number();
        ulong version = (id & ~VersionMask) == TypeId ? id & VersionMask : throw ModuleData.Refusal(id);
        if (version is not (TreeVersion or 2 or TextVersion))
        {
            throw new RdbException($"it holds JSON in RedisJSON's encoding {version}, and only 0, 2 and 3 can be read")
            {
                IsUnsupported = true,
            };
        }

        JsonValue document = reader.NewValue<JsonValue>();
        try
        {
            document.Fill(JsonParser.Parse(version == TreeVersion ? TreeAsText(input) : Text(input)).Node);
        }
        catch (DocumentException)
        {
            throw new RdbException(Damaged);
        }

        for (Field field; (field = (Field)input.Byte()) != Field.End;)
        {
            Require(version == 2 && field is Field.Unsigned or Field.String, Damaged);
            _ = field == Field.String ? (ulong)input.String().Length : input.Number();
        }

        return document;
    }

    public override IEnumerable<int> WriteInParts(RdbOutput output, Value value)
    {
        var document = (JsonValue)value;
        output.Number((long)(TypeId | TextVersion));
        output.Byte((byte)Field.String);
        if (document.MemoryUsage <= PartBytes)
        {
            byte[] text = JsonTextWriter.TextOf(document.Root);
            output.String(text);
            output.Byte((byte)Field.End);
            yield return text.Length;
            yield break;
        }

        // The length comes first, and the text is too large to hold, so one pass measures it and a second writes it.
        long length = 0;
        foreach (RdbOutput? target in new[] { null, output })
        {
            target?.Number(length);
            var sink = new CountingOutput(target);
            var writer = new JsonTextWriter(sink);
            writer.Begin(document.Root);
            for (long before = 0; writer.Continue(EntriesPerPart); before = sink.Length)
            {
                yield return (int)(sink.Length - before);
            }

            length = sink.Length;
        }

        output.Byte((byte)Field.End);
    }

    private static ReadOnlySpan<byte> TreeAsText(RdbInput input)
    {
        var text = new JsonBuffer();
        CopyNode(input, new JsonTextWriter(text), text, depth: 0);
        return text.Written;
    }

    private static void CopyNode(RdbInput input, JsonTextWriter writer, JsonBuffer text, int depth)
    {
        var node = (TreeNode)Number(input);
        switch (node)
        {
            case TreeNode.Null:
                text.Write("null"u8);
                break;
            case TreeNode.String:
                writer.WriteString(Text(input));
                break;
            case TreeNode.Number:
                Require(input.Byte() == (byte)Field.Double, Damaged);
                double real = BitConverter.Int64BitsToDouble(input.Int64());
                Require(double.IsFinite(real), Damaged);
                writer.Write(JsonNumber.OfDouble(real));
                break;
            case TreeNode.Integer:
                writer.Write(JsonNumber.OfInteger((long)Number(input)));
                break;
            case TreeNode.Boolean:
                text.Write(Text(input).SequenceEqual("1"u8) ? "true"u8 : "false"u8);
                break;
            default:
                Require(node is TreeNode.Object or TreeNode.Array && depth < JsonValue.MaxDepth, Damaged);
                writer.Open(node == TreeNode.Object);
                for (ulong count = Number(input); count > 0; count--)
                {
                    if (node == TreeNode.Object)
                    {
                        Require((TreeNode)Number(input) == TreeNode.Member, Damaged);
                        writer.NextMember(Text(input));
                    }
                    else
                    {
                        writer.NextElement();
                    }

                    CopyNode(input, writer, text, depth + 1);
                }

                writer.Close(node == TreeNode.Object);
                break;
        }
    }

    private static ulong Number(RdbInput input) =>
        input.Byte() == (byte)Field.Unsigned ? input.Number() : throw new RdbException(Damaged);

    private static ReadOnlySpan<byte> Text(RdbInput input) =>
        input.Byte() == (byte)Field.String ? input.String() : throw new RdbException(Damaged);

    private sealed class CountingOutput(RdbOutput? target) : IJsonOutput
    {
        public long Length { get; private set; }

        public void Write(ReadOnlySpan<byte> bytes)
        {
            Length += bytes.Length;
            target?.Raw(bytes);
        }
    }
}
