using System.Globalization;

namespace RespLru.Cli.Simulate;

/// <summary>A cache's limit, in keys or in bytes.</summary>
internal readonly record struct CacheSize(long Amount, bool InBytes = false)
{
    /// <summary>As in redis.conf, but without k, m and g, which could as well mean a number of keys.</summary>
    private static readonly (string Name, int Shift)[] Units = [("gb", 30), ("mb", 20), ("kb", 10), ("b", 0)];

    public string Directive => InBytes ? "maxmemory" : "maxkeys";

    /// <summary>Reads <c>1000</c> as keys and <c>64mb</c> as bytes. Returns null for anything else.</summary>
    public static CacheSize? Parse(string text)
    {
        (string? unit, int shift) =
            Array.Find(Units, unit => text.EndsWith(unit.Name, StringComparison.OrdinalIgnoreCase));
        string digits = text[..^(unit?.Length ?? 0)];

        // A leading zero is most likely the rest of a number such as 10,050.
        return !text.StartsWith('0')
            && long.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out long amount)
            && amount <= (unit is null ? int.MaxValue : long.MaxValue >> shift)
            ? new CacheSize(amount << shift, InBytes: unit is not null)
            : null;
    }

    /// <summary>Spells the limit as its directive takes it.</summary>
    public override string ToString()
    {
        long amount = Amount;
        (string unit, int shift) = InBytes ? Array.Find(Units, unit => amount % (1L << unit.Shift) == 0) : ("", 0);
        return $"{amount >> shift}{unit}";
    }
}
