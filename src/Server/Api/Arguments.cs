using System.Collections;
using System.Globalization;
using System.Text;
using RespLru.Protocol;

namespace RespLru;

/// <summary>Turns the objects that a test passes into the words of a request, or into a reply.</summary>
internal static class Arguments
{
    private const string Accepted = "Pass a string, bytes, a number or a bool.";
    private const int MaxReplyDepth = 32;

    public static Request ToRequest(string command, object?[] arguments)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(command);
        ArgumentNullException.ThrowIfNull(arguments);
        var words = new List<byte[]>();
        if (!ArgumentSplitter.TrySplit(Encoding.UTF8.GetBytes(command), words) || words.Count == 0)
        {
            throw new ArgumentException("The command has unbalanced quotes.", nameof(command));
        }

        words.AddRange(arguments.Select((argument, index) => ToBytes(argument) ?? throw new ArgumentException(
            $"arguments[{index}] is {Describe(argument)}. {Accepted}", nameof(arguments))));
        return Request.From(words);
    }

    /// <summary>Copies the reply now, and writes it later in each client's own protocol.</summary>
    public static Action<ReplyWriter> ToReply(object? reply, int depth = 0)
    {
        switch (reply)
        {
            case null:
                return writer => writer.Null();
            case "OK" or "PONG" when depth == 0:
                return writer => writer.Status((string)reply);
            case bool or sbyte or byte or short or ushort or int or uint or long:
                long number = Convert.ToInt64(reply, CultureInfo.InvariantCulture);
                return writer => writer.Integer(number);
            case var _ when ToBytes(reply)?.ToArray() is { } bytes:
                return writer => writer.Bulk(bytes);
            case IEnumerable when depth == MaxReplyDepth:
                throw new ArgumentException($"The reply is nested more than {MaxReplyDepth} deep.", nameof(reply));
            case IEnumerable list:
                List<Action<ReplyWriter>> items = [.. list.Cast<object?>().Select(item => ToReply(item, depth + 1))];
                return writer =>
                {
                    writer.Array(items.Count);
                    items.ForEach(write => write(writer));
                };
            default:
                throw new ArgumentException($"The reply is, or holds, {Describe(reply)}. {Accepted}", nameof(reply));
        }
    }

    private static byte[]? ToBytes(object? value) => value switch
    {
        byte[] bytes => bytes,
        ReadOnlyMemory<byte> bytes => bytes.ToArray(),
        Memory<byte> bytes => bytes.ToArray(),
        ArraySegment<byte> bytes => bytes.AsSpan().ToArray(),
        string text => Encoding.UTF8.GetBytes(text),
        bool isTrue => [isTrue ? (byte)'1' : (byte)'0'],
        IFormattable formattable => Encoding.UTF8.GetBytes(formattable.ToString(null, CultureInfo.InvariantCulture)),
        _ => null,
    };

    private static string Describe(object? value) => value is null ? "null" : $"a {value.GetType()}";
}
