using System.Text;

namespace RespLru.Lua.Runtime;

/// <summary>The name of a piece of source: "@name", "=name", or the source itself when it has no other.</summary>
internal sealed class ChunkName(ReadOnlySpan<byte> name)
{
    private const int KeptBytes = 256;

    // How much of a name Redis's messages show: of a given name, and of source that stands in for one.
    private static readonly (int Named, int Quoted) RuntimeErrorChars = (59, 43);
    private static readonly (int Named, int Quoted) SyntaxErrorChars = (79, 63);

    public string Source { get; } = Encoding.Latin1.GetString(name[..Math.Min(name.Length, KeptBytes)]);

    public string InRuntimeError(int line) => $"{Shorten(RuntimeErrorChars)}:{line}: ";

    public string InSyntaxError(int line) => $"{Shorten(SyntaxErrorChars)}:{line}: ";

    private string Shorten((int Named, int Quoted) most)
    {
        if (Source.StartsWith('@') || Source.StartsWith('='))
        {
            return Source[1..Math.Min(Source.Length, 1 + most.Named)];
        }

        int lineEnd = Source.AsSpan().IndexOfAny('\r', '\n');
        int shown = Math.Min(lineEnd < 0 ? Source.Length : lineEnd, most.Quoted);
        return $"[string \"{Source[..shown]}{(shown < Source.Length ? "..." : "")}\"]";
    }
}
