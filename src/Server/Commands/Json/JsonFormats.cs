using RespLru.Engine;
using RespLru.Protocol;
using RespLru.Values.Json;

namespace RespLru.Commands.Json;

/// <summary>What the FORMAT option asks a reply to be made of.</summary>
internal enum JsonFormat
{
    /// <summary>JSON text. JSON.GET calls it STRING, and JSON.ARRPOP calls it STRINGS.</summary>
    Text,

    /// <summary>EXPAND1: RESP3's own types for scalars, and text for arrays and objects.</summary>
    ExpandScalars,

    /// <summary>EXPAND: RESP3's own types throughout.</summary>
    Expand,
}

/// <summary>Writes values in RESP's own types.</summary>
internal static class JsonFormats
{
    /// <param name="context">The command.</param>
    /// <param name="index">The position of the word after FORMAT.</param>
    /// <param name="textName">The command's word for <see cref="JsonFormat.Text"/>.</param>
    public static JsonFormat FormatAt(this CommandContext context, int index, ReadOnlySpan<byte> textName)
    {
        JsonFormat format =
            index >= context.Count ? throw Errors.WrongArity(context.Command)
            : context.Is(index, textName) ? JsonFormat.Text
            : context.Is(index, "EXPAND1"u8) ? JsonFormat.ExpandScalars
            : context.Is(index, "EXPAND"u8) ? JsonFormat.Expand
            : throw new CommandException("ERR wrong reply format");
        return context.Reply.IsResp3 || context.Is(index, "STRING"u8)
            ? format
            : throw new CommandException("ERR FORMAT argument is not supported on RESP2");
    }

    public static void WriteNumber(this ReplyWriter reply, JsonNumber number)
    {
        if (number.IsInt64)
        {
            reply.Integer((long)number.Whole);
        }
        else
        {
            reply.Double(number.Real);
        }
    }

    public static void WriteExpanded(this ReplyWriter reply, JsonNode node, JsonFormat format)
    {
        if (!node.IsContainer)
        {
            WriteScalar(reply, node);
        }
        else if (format == JsonFormat.ExpandScalars)
        {
            reply.Bulk(JsonTextWriter.TextOf(node));
        }
        else
        {
            (node.IsObject ? reply.Map : (Action<long>)reply.Array)(node.Count);
            WriteEntries(reply, node, child => reply.WriteExpanded(child, format));
        }
    }

    /// <summary>JSON.RESP's form, in which a container is an array that starts with its bracket.</summary>
    public static void WriteBracketed(this ReplyWriter reply, JsonNode node)
    {
        if (node.IsContainer)
        {
            reply.Array(1 + ((node.IsObject ? 2L : 1L) * node.Count));
            reply.Status(node.IsObject ? "{" : "[");
            WriteEntries(reply, node, reply.WriteBracketed);
        }
        else if (node.Kind == JsonKind.Boolean)
        {
            reply.Status(node.Tag == JsonTag.True ? "true" : "false");
        }
        else
        {
            WriteScalar(reply, node);
        }
    }

    private static void WriteEntries(ReplyWriter reply, JsonNode container, Action<JsonNode> writeValue)
    {
        for (JsonChildren children = container.Children(); children.MoveNext();)
        {
            if (children.IsObject)
            {
                reply.Bulk(children.Name);
            }

            writeValue(children.Current);
        }
    }

    private static void WriteScalar(ReplyWriter reply, JsonNode node)
    {
        switch (node.Kind)
        {
            case JsonKind.Null:
                reply.Null();
                break;
            case JsonKind.Boolean:
                reply.Boolean(node.Tag == JsonTag.True);
                break;
            case JsonKind.String:
                reply.Bulk(node.Text);
                break;
            default:
                reply.WriteNumber(node.Number);
                break;
        }
    }
}
