using RespLru.Diagnostics;
using RespLru.Engine;
using RespLru.Protocol;
using static RespLru.Engine.CommandTraits;
using static RespLru.Engine.KeySpec;

namespace RespLru.Commands.Operations;

internal sealed class SlowLogCommands(SlowLog slowLog)
{
    private const int DefaultCount = 10;

    public CommandFamily Family => new("server", AclCategories.None,
    [
        Command.Container("slowlog", "2.2.12", "Tells of the commands that ran for long."),
        new("slowlog|get", "2.2.12", -2, Admin | AnyState, NoKeys, "[count]",
            "Gives the newest entries: ten, or all for -1.", Get),
        new("slowlog|len", "2.2.12", 2, Admin | AnyState, NoKeys, "", "Counts the entries.",
            context => context.Reply.Integer(slowLog.Count)),
        new("slowlog|reset", "2.2.12", 2, Admin | AnyState, NoKeys, "", "Drops the entries.", Reset),
    ]);

    private void Get(CommandContext context)
    {
        context.AllowAtMost(3);
        long count = context.Count == 2
            ? DefaultCount
            : context.Integer(2, -1, long.MaxValue, "ERR count should be greater than or equal to -1");
        ReplyWriter reply = context.Reply;
        IEnumerable<SlowLogEntry> entries = slowLog.NewestFirst;
        reply.ArrayOf(count < 0 ? entries : entries.Take(int.CreateSaturating(count)), entry =>
        {
            reply.Array(6);
            reply.Integer(entry.Id);
            reply.Integer(entry.UnixSeconds);
            reply.Integer(entry.Microseconds);
            reply.ArrayOf(entry.Words);
            reply.Bulk(entry.ClientAddress);
            reply.Bulk(entry.ClientName);
        });
    }

    private void Reset(CommandContext context)
    {
        slowLog.Clear();
        context.Reply.Ok();
    }
}
