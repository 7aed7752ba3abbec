using System.Text;
using RespLru.Configuration;
using RespLru.Protocol;

namespace RespLru.Engine;

/// <summary>The error replies that more than one family gives.</summary>
internal static class Errors
{
    public const string WrongTypeText = "WRONGTYPE Operation against a key holding the wrong kind of value";
    public const string OutOfMemoryText = "OOM command not allowed when used memory > 'maxmemory'.";
    public const string NotAnIntegerText = "ERR value is not an integer or out of range";
    public const string NoSuchDatabaseText = "ERR DB index is out of range";
    public const string SyntaxText = "ERR syntax error";
    public const string NotAFloatText = "ERR value is not a valid float";

    private const int MaxQuotedBytes = 128;

    public static CommandException Syntax() => new(SyntaxText);

    public static CommandException NoSuchKey() => new("ERR no such key");

    public static CommandException Overflow() => new("ERR increment or decrement would overflow");

    public static CommandException NotFinite() => new("ERR increment would produce NaN or Infinity");

    public static CommandException WrongArity(Command command) => new(WrongArityText(command));

    public static CommandException InvalidExpireTime(Command command) =>
        new($"ERR invalid expire time in '{command.Name}' command");

    public static CommandException UnknownSubcommand(Request request) => new(UnknownSubcommandText(request));

    /// <summary>For a subcommand whose arguments fit its arity and still make no sense.</summary>
    public static CommandException SubcommandSyntax(Request request) => new(
        $"ERR unknown subcommand or wrong number of arguments for '{Quote(request[1])}'. {TryHelp(request)}");

    public static string WrongArityText(Command command) =>
        $"ERR wrong number of arguments for '{command.Name}' command";

    public static string UnknownSubcommandText(Request request) =>
        $"ERR unknown subcommand '{Quote(request[1])}'. {TryHelp(request)}";

    public static string UnknownCommandText(Request request)
    {
        var arguments = new StringBuilder();
        for (int i = 1; i < request.Count && arguments.Length < MaxQuotedBytes; i++)
        {
            string argument = Quote(request[i], MaxQuotedBytes - arguments.Length);
            arguments.Append('\'').Append(argument).Append("' ");
        }

        string name = Quote(request[0]);
        string cause = RedisModules.FeatureOfCommand(name) is { } feature ? $"(no support for {feature})" : "";
        return $"ERR unknown command '{name}', with args beginning with: {arguments}{cause}";
    }

    /// <summary>
    /// A client's word as Redis puts it in an error: up to its first zero byte, and no longer than a limit.
    /// </summary>
    public static string Quote(ReadOnlySpan<byte> word, int maxBytes = MaxQuotedBytes)
    {
        word = word[..Math.Min(word.Length, maxBytes)];
        return Encoding.Latin1.GetString(word.IndexOf((byte)0) is >= 0 and var end ? word[..end] : word);
    }

    private static string TryHelp(Request request) => $"Try {Quote(request[0]).ToUpperInvariant()} HELP.";
}
