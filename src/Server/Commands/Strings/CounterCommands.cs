using RespLru.Engine;
using RespLru.Storage;
using RespLru.Text;
using static RespLru.Engine.CommandTraits;
using static RespLru.Engine.KeySpec;

namespace RespLru.Commands.Strings;

/// <summary>Strings as numbers. A missing key counts as 0, and an existing one keeps its expiry.</summary>
internal static class CounterCommands
{
    public static readonly KeyEvent IncrBy = new("incrby", KeyEventClass.String);
    public static readonly KeyEvent IncrByFloat = new("incrbyfloat", KeyEventClass.String);

    public static CommandFamily Family => new("string", AclCategories.String,
    [
        new("incr", "1.0.0", 2, Write | DenyOom | Fast, OneKey(KeyUse.Modify), "key", "Adds 1 to an integer.",
            context => Add(context, 1)),
        new("decr", "1.0.0", 2, Write | DenyOom | Fast, OneKey(KeyUse.Modify), "key", "Takes 1 from an integer.",
            context => Add(context, -1)),
        new("incrby", "1.0.0", 3, Write | DenyOom | Fast, OneKey(KeyUse.Modify), "key increment", "Adds to an integer.",
            context => Add(context, context.Integer(2))),
        new("decrby", "1.0.0", 3, Write | DenyOom | Fast, OneKey(KeyUse.Modify), "key decrement",
            "Takes from an integer.", Subtract),
        new("incrbyfloat", "2.6.0", 3, Write | DenyOom | Fast, OneKey(KeyUse.Modify), "key increment",
            "Adds to a number with a fraction.", AddFloat),
    ]);

    private static void Subtract(CommandContext context)
    {
        long amount = context.Integer(2);
        Add(context, amount != long.MinValue ? -amount : throw new CommandException("ERR decrement would overflow"));
    }

    private static void Add(CommandContext context, long amount)
    {
        Entry entry = context.Database.Open(context[1], Access.Write);
        long value = 0;
        if (entry.Exists && !IntegerText.TryParse(entry.Text, out value))
        {
            throw new CommandException(Errors.NotAnIntegerText);
        }

        long sum = Sums.OfIntegers(value, amount);
        entry.SetString(IntegerText.Format(sum, stackalloc byte[IntegerText.MaxLength]), entry.ExpiresAt, IncrBy);
        context.Reply.Integer(sum);
    }

    private static void AddFloat(CommandContext context)
    {
        Entry entry = context.Database.Open(context[1], Access.Write);
        ExtendedFloat value = default;
        if ((entry.Exists && !ExtendedFloat.TryParse(entry.Text, out value))
            || !ExtendedFloat.TryParse(context[2], out ExtendedFloat amount))
        {
            throw new CommandException(Errors.NotAFloatText);
        }

        byte[] text = Sums.OfFloats(value, amount);
        entry.SetString(text, entry.ExpiresAt, IncrByFloat);

        // Another machine might round the sum differently.
        context.Effect("SET"u8)?.Add(context[1]).Add(text).Add("KEEPTTL"u8);
        context.Reply.Bulk(text);
    }
}
