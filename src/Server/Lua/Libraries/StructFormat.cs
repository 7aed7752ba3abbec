using RespLru.Lua.Runtime;

namespace RespLru.Lua.Libraries;

/// <summary>Steps through the fields of a <c>struct</c> format, with the sizes of a 64-bit Unix.</summary>
internal ref struct StructFormat(Call call)
{
    private const int MaxIntegerBytes = 32;
    private const int NativeAlignment = 8;

    private ReadOnlySpan<byte> _rest = call.String(1).UpToNul;
    private int _alignment = 1;

    public char Code { get; private set; }

    /// <summary>The field's bytes. 0 for a string whose length is not in the format.</summary>
    public int Size { get; private set; }

    public bool IsBigEndian { get; private set; }

    public bool MoveNext()
    {
        while (!_rest.IsEmpty)
        {
            call.Budget.Spend();
            Code = (char)_rest[0];
            _rest = _rest[1..];
            switch (Code)
            {
                case ' ':
                    break;
                case '<' or '>':
                    IsBigEndian = Code == '>';
                    break;
                case '!':
                    _alignment = ReadCount(NativeAlignment);
                    if (!int.IsPow2(_alignment))
                    {
                        throw call.Error($"alignment {_alignment} is not a power of 2");
                    }

                    break;
                default:
                    Size = ReadSize();
                    return true;
            }
        }

        return false;
    }

    /// <summary>The bytes that must come before the field, when it would otherwise start at an offset.</summary>
    public readonly int PaddingAt(long offset)
    {
        int unit = Code == 'c' ? 1 : Math.Clamp(Size, 1, _alignment);
        return (int)((unit - (offset % unit)) % unit);
    }

    private int ReadSize() => Code switch
    {
        'b' or 'B' or 'x' => 1,
        'h' or 'H' => 2,
        'f' => 4,
        'l' or 'L' or 'T' or 'd' => 8,
        's' => 0,
        'c' => ReadCount(1),
        'i' or 'I' => ReadCount(4) is int size && size <= MaxIntegerBytes
            ? size
            : throw call.Error($"integral size {size} is larger than limit of {MaxIntegerBytes}"),
        _ => throw call.BadArgument(1, $"invalid format option '{Code}'"),
    };

    private int ReadCount(int fallback)
    {
        ReadOnlySpan<byte> digits = _rest[..^_rest.TrimStart("0123456789"u8).Length];
        _rest = _rest[digits.Length..];
        return digits.IsEmpty ? fallback
            : int.TryParse(digits, out int count) ? count
            : throw call.Error("integral size overflow");
    }
}
