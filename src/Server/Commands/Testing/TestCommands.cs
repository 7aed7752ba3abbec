using RespLru.Engine;
using RespLru.Testing;
using static RespLru.Engine.CommandTraits;
using static RespLru.Engine.KeySpec;

namespace RespLru.Commands.Testing;

/// <summary>Checkpoints and the test clock, for clients in any language. Redis has neither.</summary>
internal sealed class TestCommands(
    CheckpointHistory checkpoints, ServerClock clock, Dispatcher dispatcher, Housekeeping housekeeping)
{
    private const int MaxNameBytes = 256;

    // Like FLUSHALL, these reach every key, whatever patterns a user has.
    private const AclCategories Subjects = AclCategories.Keyspace | AclCategories.Admin | AclCategories.Dangerous;

    public CommandFamily Family => new("testing", Subjects,
    [
        Command.Container("checkpoint", Command.NotInRedis, "Saves and restores the whole keyspace, in memory."),
        Named("save", DenyOom, "Saves a checkpoint under a name.", checkpoints.Save),
        Named("restore", Write, "Puts every database back as a checkpoint has it.", checkpoints.Restore),
        Named("drop", None, "Forgets a checkpoint.", checkpoints.Drop),
        new("checkpoint|list", Command.NotInRedis, 2, NoScript, NoKeys, "",
            "Lists the checkpoints' names, oldest first.",
            List),
        Step("back", "Restores an earlier checkpoint, and gives its name.", checkpoints.Back),
        Step("forward", "Undoes CHECKPOINT BACK, and gives the checkpoint's name.", checkpoints.Forward),
        Command.Container("clock", Command.NotInRedis, "Moves the server's clock. Needs test-commands.", TestOnly),
        new("clock|advance", Command.NotInRedis, 3, TestOnly | NoScript | NoMulti, NoKeys, "milliseconds",
            "Moves the clock on, and expires what is then due. Needs test-commands.", Advance),
    ]);

    private static Command Named(string name, CommandTraits traits, string summary, Action<string> act) =>
        new("checkpoint|" + name, Command.NotInRedis, 3, traits | NoScript, NoKeys, "name", summary, context =>
        {
            if (context[2].Length > MaxNameBytes)
            {
                throw new CommandException($"ERR a checkpoint's name has at most {MaxNameBytes} bytes");
            }

            act(context.Text(2));
            context.Reply.Ok();
        });

    private static Command Step(string name, string summary, Func<long, string> move) =>
        new("checkpoint|" + name, Command.NotInRedis, -2, Write | NoScript, NoKeys, "[count]", summary, context =>
        {
            long steps = context.Count switch
            {
                2 => 1,
                3 => context.Integer(2, 1, long.MaxValue, "ERR value is out of range, must be positive"),
                _ => throw Errors.Syntax(),
            };
            context.Reply.Bulk(move(steps));
        });

    private void List(CommandContext context)
    {
        IReadOnlyList<string> names = checkpoints.Names;
        context.Reply.Array(names.Count);
        foreach (string name in names)
        {
            context.Reply.Bulk(name);
        }
    }

    private void Advance(CommandContext context)
    {
        long milliseconds = context.NonNegative(2);
        if (milliseconds > long.MaxValue / TimeSpan.TicksPerMillisecond
            || !clock.TryAdvance(TimeSpan.FromMilliseconds(milliseconds)))
        {
            throw new CommandException("ERR the clock cannot pass the year 9000");
        }

        dispatcher.AfterCommand(housekeeping.CatchUp);
        context.Reply.Ok();
    }
}
