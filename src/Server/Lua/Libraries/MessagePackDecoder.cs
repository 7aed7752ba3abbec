using RespLru.Lua.Runtime;

namespace RespLru.Lua.Libraries;

/// <summary>Reads MessagePack values. As in Redis, the bin and ext types are refused.</summary>
internal ref struct MessagePackDecoder(Call call, ReadOnlySpan<byte> input)
{
    private ReadOnlySpan<byte> _rest = input;

    public readonly int Remaining => _rest.Length;

    public LuaValue Read()
    {
        call.Budget.Spend();
        if (!call.HasRoomFor(2) || !LuaState.HasNativeStack)
        {
            throw call.Error(
                "stack overflow (too many return values at once; use unpack_one or unpack_limit instead.)");
        }

        int tag = Take(1)[0];
        return tag switch
        {
            < 0x80 or >= 0xE0 => (sbyte)tag,
            < 0x90 => ReadTable(tag & 0x0F, isMap: true),
            < 0xA0 => ReadTable(tag & 0x0F, isMap: false),
            < 0xC0 => call.NewString(Take(tag & 0x1F)),
            0xC0 => LuaValue.Nil,
            0xC2 or 0xC3 => tag == 0xC3,
            0xCA => LuaValue.FromUntrusted(BitConverter.Int32BitsToSingle((int)ReadBits(4))),
            0xCB => LuaValue.FromUntrusted(BitConverter.Int64BitsToDouble(ReadBits(8))),

            // Redis reads even an unsigned 64-bit integer as signed.
            >= 0xCC and <= 0xCF => ReadBits(1 << (tag - 0xCC)),
            0xD0 => (sbyte)ReadBits(1),
            0xD1 => (short)ReadBits(2),
            0xD2 => (int)ReadBits(4),
            0xD3 => ReadBits(8),
            >= 0xD9 and <= 0xDB => call.NewString(Take(ReadBits(1 << (tag - 0xD9)))),
            >= 0xDC and <= 0xDF => ReadTable(ReadBits(tag % 2 == 0 ? 2 : 4), isMap: tag >= 0xDE),
            _ => throw call.Error("Bad data format in input."),
        };
    }

    private LuaTable ReadTable(long count, bool isMap)
    {
        // It grows only as entries arrive, and does so on the stack, where the memory limit can see it.
        var table = new LuaTable();
        LuaThread thread = call.Thread;
        thread.Push(table);
        for (long index = 1; index <= count; index++)
        {
            LuaValue key = isMap ? Read() : index;
            thread.Push(key);
            Operators.RawSet(thread, table, key, Read());
            thread.Top--;
        }

        thread.Top--;
        return table;
    }

    private long ReadBits(int bytes)
    {
        long bits = 0;
        foreach (byte next in Take(bytes))
        {
            bits = (bits << 8) | next;
        }

        return bits;
    }

    private ReadOnlySpan<byte> Take(long count)
    {
        ReadOnlySpan<byte> taken = count <= _rest.Length
            ? _rest[..(int)count]
            : throw call.Error("Missing bytes in input.");
        _rest = _rest[taken.Length..];
        return taken;
    }
}
