using RespLru.Lua.Runtime;

namespace RespLru.Lua.Libraries;

/// <summary>Writes values in the shortest MessagePack form. What the format cannot hold becomes nil.</summary>
internal readonly struct MessagePackEncoder(Budget budget, ByteBuilder output)
{
    /// <summary>Deeper tables become nil, which is how a cycle ends.</summary>
    private const int MaxDepth = 16;

    public void Write(LuaValue value, int depth)
    {
        budget.Spend();
        switch (value.Kind)
        {
            case LuaKind.True or LuaKind.False:
                WriteTagged(value.IsTruthy ? 0xC3 : 0xC2);
                break;
            case LuaKind.Number:
                WriteNumber(value.Number);
                break;
            case LuaKind.String:
                WriteString(value.AsString!.Span);
                break;
            case LuaKind.Table when depth < MaxDepth:
                WriteTable(value.AsTable!, depth + 1);
                break;
            default:
                WriteTagged(0xC0);
                break;
        }
    }

    private void WriteNumber(double number)
    {
        long integer = Truncation.ToSigned(number);
        (int tag, long payload, int bytes) = integer switch
        {
            _ when integer != number && (float)number == number =>
                (0xCA, BitConverter.SingleToInt32Bits((float)number), 4),
            _ when integer != number => (0xCB, BitConverter.DoubleToInt64Bits(number), 8),
            >= -32 and <= sbyte.MaxValue => ((int)integer, 0, 0),
            > uint.MaxValue => (0xCF, integer, 8),
            > ushort.MaxValue => (0xCE, integer, 4),
            > byte.MaxValue => (0xCD, integer, 2),
            > 0 => (0xCC, integer, 1),
            >= sbyte.MinValue => (0xD0, integer, 1),
            >= short.MinValue => (0xD1, integer, 2),
            >= int.MinValue => (0xD2, integer, 4),
            _ => (0xD3, integer, 8),
        };
        WriteTagged(tag, payload, bytes);
    }

    private void WriteString(ReadOnlySpan<byte> text)
    {
        (int tag, int bytes) = text.Length switch
        {
            < 32 => (0xA0 | text.Length, 0),
            <= byte.MaxValue => (0xD9, 1),
            <= ushort.MaxValue => (0xDA, 2),
            _ => (0xDB, 4),
        };
        WriteTagged(tag, text.Length, bytes);
        output.Append(text);
    }

    private void WriteTable(LuaTable table, int depth)
    {
        var keys = KeySummary.Of(table, budget);
        (int count, bool isArray) = (keys.Count, keys.IsSequence);
        (int tag, int bytes) = count switch
        {
            < 16 => ((isArray ? 0x90 : 0x80) | count, 0),
            <= ushort.MaxValue => (isArray ? 0xDC : 0xDE, 2),
            _ => (isArray ? 0xDD : 0xDF, 4),
        };
        WriteTagged(tag, count, bytes);
        for (int i = 1; isArray && i <= count; i++)
        {
            Write(table[i], depth);
        }

        for (int position = 0; !isArray && table.TryGetNext(ref position, out LuaValue key, out LuaValue value);)
        {
            Write(key, depth);
            Write(value, depth);
        }
    }

    /// <summary>A tag, and then the low bytes of a payload, big-endian.</summary>
    private void WriteTagged(int tag, long payload = 0, int bytes = 0)
    {
        Span<byte> target = output.Extend(1 + bytes);
        target[0] = (byte)tag;
        for (int i = bytes; i > 0; i--, payload >>= 8)
        {
            target[i] = (byte)payload;
        }
    }
}
