using RespLru.Configuration;
using RespLru.Engine;
using RespLru.Protocol;

namespace RespLru.Commands;

/// <summary>Writes the list that MODULE LIST and HELLO give, from which clients learn that JSON is there.</summary>
internal static class ModuleList
{
    public static void Write(CommandContext context)
    {
        ReplyWriter reply = context.Reply;
        if (!RedisModules.HasJson(context.Settings))
        {
            reply.Array(0);
            return;
        }

        reply.Array(1);
        reply.Map(4);
        reply.Bulk("name");
        reply.Bulk(RedisModules.JsonName);
        reply.Bulk("ver");
        reply.Integer(RedisModules.JsonVersion(context.Settings));
        reply.Bulk("path");
        reply.Bulk("");
        reply.Bulk("args");
        reply.Array(0);
    }
}
