using System.Globalization;
using System.Text;
using System.Text.Unicode;
using RespLru.Protocol;

namespace RespLru.Configuration;

/// <summary>The text of config files: encodings, lines, comments and quoting.</summary>
internal static class ConfigText
{
    /// <summary>Far above any real file. It stops a snapshot or a device given by mistake.</summary>
    public const int MaxFileBytes = 16 * 1024 * 1024;

    /// <summary>Reads lines without their ends, in UTF-8 if the file was UTF-16 or UTF-32.</summary>
    public static List<byte[]> ReadLines(Stream stream, out string lineEnd)
    {
        ReadOnlySpan<byte> text = ToUtf8(ReadBounded(stream));
        if (text.Contains((byte)0))
        {
            throw new InvalidDataException("it holds zero bytes, so it is not a text file");
        }

        lineEnd = text.IndexOf("\r\n"u8) >= 0 ? "\r\n" : "\n";
        List<byte[]> lines = [];
        while (!text.IsEmpty)
        {
            int end = text.IndexOfAny("\r\n"u8);
            ReadOnlySpan<byte> line = end < 0 ? text : text[..end];
            text = end < 0 ? [] : text[(end + (text[end..].StartsWith("\r\n"u8) ? 2 : 1))..];

            // Files that were joined together have a byte-order mark in the middle too.
            lines.Add(line[(line.StartsWith(Encoding.UTF8.Preamble) ? Encoding.UTF8.Preamble.Length : 0)..].ToArray());
        }

        return lines;
    }

    /// <summary>The words of a line: none for a blank line or a comment.</summary>
    public static List<byte[]> Split(ReadOnlySpan<byte> line)
    {
        List<byte[]> words = [];
        if (line.TrimStart(" \t"u8).StartsWith((byte)'#'))
        {
            return words;
        }

        // A password in some legacy code page would never match what clients send.
        if (!Utf8.IsValid(line))
        {
            throw new ConfigurationException(@"not UTF-8; save the file as UTF-8, or write such bytes as ""\xHH""");
        }

        return ArgumentSplitter.TrySplit(line, words) ? words : throw new ConfigurationException("unbalanced quotes");
    }

    /// <summary>The words with a space between each two.</summary>
    public static byte[] Join(IEnumerable<byte[]> words) =>
        [.. words.SelectMany(word => word.Prepend((byte)' ')).Skip(1)];

    /// <summary>Spells a word in printable ASCII so that <see cref="Split"/> gives it back.</summary>
    public static string Quote(ReadOnlySpan<byte> word)
    {
        StringBuilder text = new();
        foreach (byte character in word)
        {
            text.Append(character switch
            {
                (byte)'"' or (byte)'\\' => $@"\{(char)character}",
                >= (byte)' ' and <= (byte)'~' => $"{(char)character}",
                _ => @"\x" + character.ToString("x2", CultureInfo.InvariantCulture),
            });
        }

        bool isPlain = !word.IsEmpty && text.Length == word.Length && !word.ContainsAny(" '#"u8);
        return isPlain ? text.ToString() : $"\"{text}\"";
    }

    private static byte[] ReadBounded(Stream stream)
    {
        using MemoryStream content = new();
        Span<byte> buffer = stackalloc byte[4096];
        for (int count; (count = stream.Read(buffer)) > 0;)
        {
            content.Write(buffer[..count]);
            if (content.Length > MaxFileBytes)
            {
                throw new InvalidDataException($"it is larger than {MaxFileBytes >> 20} MB");
            }
        }

        return content.ToArray();
    }

    // Without a mark, the first character is ASCII, and its zero bytes give the encoding away.
    private static byte[] ToUtf8(byte[] content)
    {
        Encoding? wide = content switch
        {
            [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32,
            [0, 0, 0xFE, 0xFF, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: true),
            [0xFF, 0xFE, ..] or [not 0, 0, ..] => Encoding.Unicode,
            [0xFE, 0xFF, ..] or [0, not 0, ..] => Encoding.BigEndianUnicode,
            _ => null,
        };
        return wide is null ? content : Encoding.Convert(wide, Encoding.UTF8, content);
    }
}
