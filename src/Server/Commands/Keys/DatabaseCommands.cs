using RespLru.Engine;
using RespLru.Storage;
using static RespLru.Engine.CommandTraits;
using static RespLru.Engine.KeySpec;

namespace RespLru.Commands.Keys;

/// <summary>Counting, emptying and swapping whole databases, and the time by which their keys expire.</summary>
internal sealed class DatabaseCommands(ServerClock clock)
{
    public CommandFamily Family => new("server", AclCategories.None,
    [
        new("dbsize", "1.0.0", 1, ReadOnly | Fast, NoKeys, "", "Counts the keys of the selected database.",
            context => context.Reply.Integer(context.Database.Count))
        { Subjects = AclCategories.Keyspace },
        new("flushdb", "1.0.0", -1, Write, NoKeys, "[ASYNC | SYNC]", "Empties the selected database.",
            context => Flush(context, context.Database))
        {
            Subjects = AclCategories.Keyspace | AclCategories.Dangerous,
            LaterOptions = [LaterOption.Keywords("6.2.0", "SYNC")],
        },
        new("flushall", "1.0.0", -1, Write, NoKeys, "[ASYNC | SYNC]", "Empties every database.",
            context => Flush(context, null))
        {
            Subjects = AclCategories.Keyspace | AclCategories.Dangerous,
            LaterOptions = [LaterOption.Keywords("6.2.0", "SYNC")],
        },
        new("swapdb", "4.0.0", 3, Write | Fast, NoKeys, "index1 index2", "Exchanges the keys of two databases.", Swap)
        { Subjects = AclCategories.Keyspace | AclCategories.Dangerous },
        new("time", "2.6.0", 1, AnyState | Fast, NoKeys, "",
            "Gives the server's time, in Unix seconds and microseconds.", Time),
    ]);

    // Both modes finish before the reply, since memory goes a page at a time.
    private static void Flush(CommandContext context, Database? database)
    {
        if (context.Count > 2 || (context.Count == 2 && !context.Is(1, "sync"u8) && !context.Is(1, "async"u8)))
        {
            throw Errors.Syntax();
        }

        context.Keyspace.Flush(database);
        context.Reply.Ok();
    }

    private static void Swap(CommandContext context)
    {
        context.RequireStandalone("ERR SWAPDB is not allowed in cluster mode");
        context.Integer(1, int.MinValue, int.MaxValue, "ERR invalid first DB index");
        context.Integer(2, int.MinValue, int.MaxValue, "ERR invalid second DB index");
        (Database first, Database second) = (context.DatabaseAt(1), context.DatabaseAt(2));
        if (first != second)
        {
            context.Keyspace.Swap(first, second);
        }

        context.Reply.Ok();
    }

    private void Time(CommandContext context)
    {
        (long seconds, long microseconds) = Math.DivRem(clock.UnixMicroseconds, 1_000_000);
        context.Reply.Array(2);
        context.Reply.Bulk(seconds);
        context.Reply.Bulk(microseconds);
    }
}
