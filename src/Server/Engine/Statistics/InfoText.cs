using System.Globalization;
using System.Text;

namespace RespLru.Engine.Statistics;

/// <summary>Builds INFO's reply: headings, and lines of <c>name:value</c>.</summary>
internal sealed class InfoText
{
    private const string SizeUnits = "KMGTP";

    private readonly StringBuilder _text = new();

    public void Heading(string title) =>
        _text.Append(_text.Length > 0 ? "\r\n# " : "# ").Append(title).Append("\r\n");

    public void Add(string name, string value) =>
        _text.Append(name).Append(':').Append(value.ReplaceLineEndings(" ")).Append("\r\n");

    public void Add(string name, long value) => Add(name, value.ToString(CultureInfo.InvariantCulture));

    public void Add(string name, bool value) => Add(name, value ? "1" : "0");

    public void Add(string name, double value, string format) =>
        Add(name, value.ToString(format, CultureInfo.InvariantCulture));

    /// <summary>A size in bytes, and again for people.</summary>
    public void AddSize(string name, long bytes)
    {
        Add(name, bytes);
        Add(name + "_human", HumanSize(bytes));
    }

    public byte[] ToUtf8() => Encoding.UTF8.GetBytes(_text.ToString());

    public static string HumanSize(long bytes)
    {
        int power = Math.Min((int)long.Log2(bytes) / 10, SizeUnits.Length);
        return power == 0
            ? $"{bytes}B"
            : FormattableString.Invariant($"{bytes / Math.Pow(1024, power):F2}{SizeUnits[power - 1]}");
    }
}
