using RespLru.Engine;
using RespLru.Storage;
using RespLru.Values;
using static RespLru.Engine.CommandTraits;
using static RespLru.Engine.KeySpec;

namespace RespLru.Commands.Strings;

/// <summary>Reading and writing parts of a string.</summary>
internal static class SubstringCommands
{
    private static readonly KeyEvent AppendEvent = new("append", KeyEventClass.String);
    private static readonly KeyEvent SetRangeEvent = new("setrange", KeyEventClass.String);

    public static CommandFamily Family => new("string", AclCategories.String,
    [
        new("strlen", "2.2.0", 2, ReadOnly | Fast, OneKey(KeyUse.ReadsOnly), "key", "Gives a string's length in bytes.",
            context => context.Reply.Integer(context.Database.Open(context[1], Access.Read).Text.Length)),
        new("append", "2.0.0", 3, Write | DenyOom | Fast, OneKey(KeyUse.Insert), "key value",
            "Adds bytes to the end of a string.", Append),
        new("getrange", "2.4.0", 4, ReadOnly, OneKey(KeyUse.Read), "key start end", "Gets part of a string.", GetRange),
        new("substr", "1.0.0", 4, ReadOnly, OneKey(KeyUse.Read), "key start end", "The old name of GETRANGE.",
            GetRange),
        new("setrange", "2.2.0", 4, Write | DenyOom, OneKey(KeyUse.Update), "key offset value",
            "Overwrites part of a string, and pads it with zeros if need be.", SetRange),
    ]);

    private static void Append(CommandContext context)
    {
        Entry entry = context.Database.Open(context[1], Access.Write);
        if (entry.Exists)
        {
            WriteAt(context, ref entry, entry.Text.Length, context[2], AppendEvent);
        }
        else
        {
            entry.SetString(context[2], Value.Never, AppendEvent);
        }

        context.Reply.Integer(entry.Text.Length);
    }

    private static void GetRange(CommandContext context)
    {
        var range = new StringRange(context.Integer(2), context.Integer(3));
        ReadOnlySpan<byte> text = context.Database.Open(context[1], Access.Read).Text;
        (long first, long last) = range.Clip(text.Length);
        context.Reply.Bulk(range.IsBackwards || first > last ? default : text[(int)first..((int)last + 1)]);
    }

    private static void SetRange(CommandContext context)
    {
        long offset = context.Integer(2);
        if (offset < 0)
        {
            throw new CommandException("ERR offset is out of range");
        }

        Entry entry = context.Database.Open(context[1], Access.Write);
        int length = entry.Text.Length;
        if (!context[3].IsEmpty)
        {
            WriteAt(context, ref entry, offset, context[3], SetRangeEvent);
            length = entry.Text.Length;
        }

        context.Reply.Integer(length);
    }

    private static void WriteAt(
        CommandContext context, ref Entry entry, long offset, ReadOnlySpan<byte> bytes, KeyEvent keyEvent)
    {
        Span<byte> text = entry.EditString(context.StringLength(offset + bytes.Length));
        bytes.CopyTo(text[(int)offset..]);
        entry.Announce(keyEvent);
    }
}
