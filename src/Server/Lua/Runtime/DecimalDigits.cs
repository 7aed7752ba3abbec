using System.Globalization;

namespace RespLru.Lua.Runtime;

/// <summary>
/// The decimal digits of a finite double's magnitude, rounded as C's <c>printf</c> rounds: from the exact value,
/// with ties to even. The shortest digits that read back to the same double are cheap to find, and rounding them to
/// 14 places or fewer gives the same answer unless they end in a tie. Otherwise the exact expansion is used.
/// </summary>
internal ref struct DecimalDigits
{
    /// <summary>Room for the longest exact expansion of a double, 767 digits, and its exponent.</summary>
    public const int ScratchBytes = 784;

    private const int MaxShortcutDigits = 14;

    private readonly Span<byte> _digits;

    /// <param name="value">The number.</param>
    /// <param name="places">How many digits to keep.</param>
    /// <param name="afterPoint">Whether they are counted from the decimal point, or from the first digit.</param>
    /// <param name="scratch">At least <see cref="ScratchBytes"/>.</param>
    public DecimalDigits(double value, int places, bool afterPoint, Span<byte> scratch)
    {
        _digits = scratch;
        Load(value, "R");
        int kept = places + (afterPoint ? Exponent + 1 : 0);
        if (kept > MaxShortcutDigits || double.IsSubnormal(value) || (Count == kept + 1 && this[kept] == '5'))
        {
            Load(value, "E766");
            kept = places + (afterPoint ? Exponent + 1 : 0);
        }

        Round(kept);
    }

    /// <summary>The power of ten of the first digit.</summary>
    public int Exponent { get; private set; }

    /// <summary>How many digits there are before only zeros remain.</summary>
    public int Count { get; private set; }

    public readonly byte this[int index] => (uint)index < (uint)Count ? _digits[index] : (byte)'0';

    private void Load(double value, string format)
    {
        Math.Abs(value).TryFormat(_digits, out int length, format, CultureInfo.InvariantCulture);
        Span<byte> text = _digits[..length];
        Exponent = 0;
        if (text.IndexOf((byte)'E') is >= 0 and int marker)
        {
            Exponent = int.Parse(text[(marker + 1)..], CultureInfo.InvariantCulture);
            text = text[..marker];
        }

        int point = text.IndexOf((byte)'.');
        Exponent += (point < 0 ? text.Length : point) - 1;
        if (point >= 0)
        {
            text[(point + 1)..].CopyTo(text[point..]);
            text = text[..^1];
        }

        Span<byte> significant = text.TrimStart((byte)'0');
        Exponent = significant.IsEmpty ? 0 : Exponent - (text.Length - significant.Length);
        Count = significant.TrimEnd((byte)'0').Length;
        significant[..Count].CopyTo(_digits);
    }

    private void Round(int kept)
    {
        if (kept >= Count)
        {
            return;
        }

        bool up = this[kept] > '5' || (this[kept] == '5' && (Count > kept + 1 || this[kept - 1] % 2 == 1));
        Count = _digits[..Math.Max(kept, 0)].TrimEnd((byte)(up ? '9' : '0')).Length;
        if (up && Count > 0)
        {
            _digits[Count - 1]++;
        }
        else if (up)
        {
            _digits[Count++] = (byte)'1';
            Exponent++;
        }
    }
}
