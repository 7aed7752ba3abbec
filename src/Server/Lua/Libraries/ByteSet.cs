using System.Runtime.CompilerServices;

namespace RespLru.Lua.Libraries;

/// <summary>A set of byte values, a bit for each.</summary>
[InlineArray(4)]
internal struct ByteSet
{
    private ulong _word;

    public static ByteSet Where(Func<char, bool> isMember)
    {
        ByteSet set = default;
        for (char value = '\0'; value <= byte.MaxValue; value++)
        {
            if (isMember(value))
            {
                set.AddRange(value, value);
            }
        }

        return set;
    }

    public readonly bool Contains(byte value) => (this[value >> 6] & (1UL << value)) != 0;

    public void AddRange(int first, int last)
    {
        for (int value = first; value <= last; value++)
        {
            this[value >> 6] |= 1UL << value;
        }
    }

    public void Add(in ByteSet other)
    {
        for (int i = 0; i < 4; i++)
        {
            this[i] |= other[i];
        }
    }

    public void Invert()
    {
        foreach (ref ulong word in this)
        {
            word = ~word;
        }
    }
}
