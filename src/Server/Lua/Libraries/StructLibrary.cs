using RespLru.Lua.Runtime;

namespace RespLru.Lua.Libraries;

/// <summary>The <c>struct</c> table: values to and from the bytes of a C structure.</summary>
internal static class StructLibrary
{
    public static LuaTable Create()
    {
        var library = new LuaTable();
        library.Define("pack", Pack);
        library.Define("unpack", Unpack);
        library.Define("size", Size);
        return library;
    }

    private static int Pack(Call given)
    {
        var format = new StructFormat(given);

        // Redis reports the first missing argument as nil.
        given.Thread.Push(LuaValue.Nil);
        var call = new Call(given.Thread, given.FirstSlot, given.Count + 1);
        var output = new ByteBuilder(call.Thread);
        for (int position = 2; format.MoveNext(); position += format.Code == 'x' ? 0 : 1)
        {
            output.Append('\0', format.PaddingAt(output.Length));
            if (format.Code is 'c' or 's')
            {
                ReadOnlySpan<byte> text = call.String(position).Span;
                output.Append(format.Size == 0 ? text
                    : text.Length >= format.Size ? text[..format.Size]
                    : throw call.BadArgument(position + 1, "string too short"));
                output.Append('\0', format.Code == 's' ? 1 : 0);
                continue;
            }

            ulong bits = format.Code switch
            {
                'x' => 0,
                'f' => BitConverter.SingleToUInt32Bits((float)call.Number(position)),
                'd' => BitConverter.DoubleToUInt64Bits(call.Number(position)),
                _ => Truncation.ToUnsigned(call.Number(position)),
            };
            Span<byte> field = output.Extend(format.Size);
            for (int i = 0; i < field.Length; i++, bits >>= 8)
            {
                field[format.IsBigEndian ? ^(i + 1) : i] = (byte)bits;
            }
        }

        return call.Return(output.ToLuaString());
    }

    private static int Unpack(Call call)
    {
        var format = new StructFormat(call);
        ReadOnlySpan<byte> data = call.String(2).Span;
        long start = call.Integer(3, 1);
        long offset = start != 0
            ? Math.Min(start - 1, int.MaxValue)
            : throw call.BadArgument(3, "offset must be 1 or greater");
        LuaThread thread = call.Thread;
        int first = thread.Top;
        while (format.MoveNext())
        {
            offset += format.PaddingAt(offset);
            ReadOnlySpan<byte> field = Field(call, data, offset, format.Size);
            if (!call.HasRoomFor(2))
            {
                throw call.Error("stack overflow (too many results)");
            }

            if (format.Code == 's')
            {
                int length = data[(int)offset..].IndexOf((byte)0);
                field = length >= 0 ? data.Slice((int)offset++, length) : throw call.Error("unfinished string in data");
            }
            else if (format is { Code: 'c', Size: 0 })
            {
                // The length is the field before, which it replaces.
                field = thread.Top > first && thread.Stack[--thread.Top].TryGetNumber(out double length)
                    ? Field(call, data, offset, Truncation.ToSigned(length))
                    : throw call.Error("format 'c0' needs a previous size");
            }

            if (format.Code != 'x')
            {
                thread.Push(format.Code is 'c' or 's' ? call.NewString(field) : ReadNumber(format, field));
            }

            offset += field.Length;
        }

        thread.Push(offset + 1);
        return thread.Top - first;
    }

    private static ReadOnlySpan<byte> Field(Call call, ReadOnlySpan<byte> data, long offset, long size) =>
        offset >= 0 && size >= 0 && size <= data.Length - offset
            ? data.Slice((int)offset, (int)size)
            : throw call.BadArgument(2, "data string too short");

    private static LuaValue ReadNumber(in StructFormat format, ReadOnlySpan<byte> field)
    {
        ulong bits = 0;
        for (int i = 0; i < field.Length; i++)
        {
            bits = (bits << 8) | field[format.IsBigEndian ? i : ^(i + 1)];
        }

        int unusedBits = 64 - (8 * Math.Min(field.Length, 8));
        return format.Code switch
        {
            'f' => LuaValue.FromUntrusted(BitConverter.UInt32BitsToSingle((uint)bits)),
            'd' => LuaValue.FromUntrusted(BitConverter.UInt64BitsToDouble(bits)),
            >= 'a' => (double)((long)(bits << unusedBits) >> unusedBits),
            _ => (double)bits,
        };
    }

    private static int Size(Call call)
    {
        var format = new StructFormat(call);
        long size = 0;
        while (format.MoveNext())
        {
            size += format is { Code: 's' or 'c', Size: 0 }
                ? throw call.BadArgument(1, $"option '{(format.Code == 's' ? "s" : "c0")}' has no fixed size")
                : format.PaddingAt(size) + (long)format.Size;
        }

        return call.Return(size);
    }
}
