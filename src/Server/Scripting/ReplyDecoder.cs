using System.Buffers.Text;
using RespLru.Lua.Runtime;

namespace RespLru.Scripting;

/// <summary>
/// Turns a command's reply into the value that <c>redis.call</c> returns. The reply is ours, so well formed.
/// </summary>
internal ref struct ReplyDecoder(ReadOnlySpan<byte> reply, ReplyFields fields)
{
    private ReadOnlySpan<byte> _rest = reply;

    public LuaValue Read()
    {
        char type = (char)_rest[0];
        ReadOnlySpan<byte> line = Take(_rest.IndexOf((byte)'\r'))[1..];
        switch (type)
        {
            case ':':
                return Integer(line);
            case '$' or '*' when line[0] == '-':
                return false;
            case '$':
                return new LuaString(Take((int)Integer(line)));
            case '+':
                return ReplyFields.Wrap(fields.Status, new LuaString(line));
            case '-':
                return new LuaTable { [fields.Error] = new LuaString(line), [fields.IsCounted] = true };
            case '*' or '>':
                return ReadArray((int)Integer(line));
            case '%' or '~':
                return ReplyFields.Wrap(type == '%' ? fields.Map : fields.Set, ReadKeyed(Integer(line), type == '%'));
            case '#':
                return line[0] == 't';
            case ',':
                NumberParser.ParsePrefix(line, out double number);
                return ReplyFields.Wrap(fields.Double, number);
            case '(':
                return ReplyFields.Wrap(fields.BigNumber, new LuaString(line));
            case '=':
                ReadOnlySpan<byte> text = Take((int)Integer(line));
                return ReplyFields.Wrap(fields.Verbatim, new LuaTable
                {
                    [fields.VerbatimFormat] = new LuaString(text[.."txt".Length]),
                    [fields.VerbatimText] = new LuaString(text["txt:".Length..]),
                });
            case '|':
                // Scripts do not see attributes, only the reply that follows them.
                ReadKeyed(Integer(line), hasValues: true);
                return Read();
            default:
                return LuaValue.Nil;
        }
    }

    private static long Integer(ReadOnlySpan<byte> line) =>
        Utf8Parser.TryParse(line, out long value, out _) ? value : 0;

    /// <summary>Takes some bytes, and skips the line break after them.</summary>
    private ReadOnlySpan<byte> Take(int length)
    {
        ReadOnlySpan<byte> taken = _rest[..length];
        _rest = _rest[(length + 2)..];
        return taken;
    }

    private LuaTable ReadArray(int count)
    {
        var items = new LuaValue[count];
        for (int i = 0; i < count; i++)
        {
            items[i] = Read();
        }

        return LuaTable.OfList(items);
    }

    private LuaTable ReadKeyed(long count, bool hasValues)
    {
        var table = new LuaTable();
        for (long i = 0; i < count; i++)
        {
            LuaValue key = Read();
            table[key] = hasValues ? Read() : true;
        }

        return table;
    }
}
