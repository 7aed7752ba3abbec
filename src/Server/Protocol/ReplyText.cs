using System.Text;

namespace RespLru.Protocol;

/// <summary>In a reply's strings each character stands for one byte, so that any bytes can pass through them.</summary>
internal static class ReplyText
{
    /// <summary>Real text, such as a path or an exception's message, spelled so that it goes out as UTF-8.</summary>
    public static string FromUnicode(string text) => Encoding.Latin1.GetString(Encoding.UTF8.GetBytes(text));
}
