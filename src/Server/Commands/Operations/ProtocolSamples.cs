using RespLru.Engine;
using RespLru.Protocol;

namespace RespLru.Commands.Operations;

/// <summary>DEBUG PROTOCOL. Client libraries test their parsers against these very values.</summary>
internal static class ProtocolSamples
{
    private const string BigNumber = "1234567999999999999999999999999999999";

    private static readonly (string Type, Action<CommandContext> Write)[] Samples =
    [
        ("string", context => context.Reply.Bulk("Hello World")),
        ("integer", context => context.Reply.Integer(12345)),
        ("double", context => context.Reply.Double(3.141)),
        ("bignum", context => WriteBigNumber(context.Reply)),
        ("null", context => context.Reply.Null()),
        ("array", context => WriteThree(context.Reply, context.Reply.Array)),
        ("set", context => WriteThree(context.Reply, context.Reply.Set)),
        ("map", context => WriteThree(context.Reply, context.Reply.Map, withValues: true)),
        ("attrib", context => WriteAttribute(context.Reply)),
        ("push", WritePush),
        ("verbatim", context => context.Reply.Verbatim("This is a verbatim\nstring")),
        ("true", context => context.Reply.Boolean(true)),
        ("false", context => context.Reply.Boolean(false)),
    ];

    public static void Write(CommandContext context)
    {
        string type = context.Text(2);
        Action<CommandContext> write =
            Array.Find(Samples, sample => sample.Type.Equals(type, StringComparison.OrdinalIgnoreCase)).Write
            ?? throw new CommandException("ERR Wrong protocol type name. Please use one of the following: "
                + string.Join('|', Samples.Select(sample => sample.Type)));
        write(context);
    }

    private static void WriteBigNumber(ReplyWriter reply)
    {
        if (reply.IsResp3)
        {
            reply.Line((byte)'(', System.Text.Encoding.ASCII.GetBytes(BigNumber));
        }
        else
        {
            reply.Bulk(BigNumber);
        }
    }

    private static void WriteThree(ReplyWriter reply, Action<long> header, bool withValues = false)
    {
        header(3);
        for (int number = 0; number < 3; number++)
        {
            reply.Integer(number);
            if (withValues)
            {
                reply.Boolean(number == 1);
            }
        }
    }

    private static void WriteAttribute(ReplyWriter reply)
    {
        if (reply.IsResp3)
        {
            reply.Line((byte)'|', "1"u8);
            reply.Bulk("key-popularity");
            reply.Array(2);
            reply.Field("key:123", 90);
        }

        reply.Bulk("Some real reply following the attribute");
    }

    private static void WritePush(CommandContext context)
    {
        if (!context.Reply.IsResp3 || context.Client.Role != ClientRole.Connection)
        {
            throw new CommandException("ERR RESP2 is not supported by this command");
        }

        context.Reply.Bulk("Some real reply following the push reply");
        ReplyWriter push = context.Client.BeginPush();
        push.Push(2);
        push.Field("server-cpu-usage", 42);
        context.Client.EndPush();
    }
}
