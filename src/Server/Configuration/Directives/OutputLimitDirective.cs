namespace RespLru.Configuration.Directives;

/// <summary><c>client-output-buffer-limit</c>, which changes only the classes of client that it names.</summary>
internal static class OutputLimitDirective
{
    private const int WordsPerClass = 4;

    public static Directive Create()
    {
        Syntax syntax = Syntax.Text with { Hint = "class hard soft seconds ...", IsList = true };
        return Directive.OfText("client-output-buffer-limit", syntax, Read, Write) with
        {
            Summary = "Drops a client of class normal, replica or pubsub whose unsent output reaches the hard limit, "
                + "or stay past the soft one for that many seconds. 0 is no limit.",
        };
    }

    private static string Read(ServerSettings settings) =>
        $"normal {Format(settings.NormalOutputLimit)} slave {Format(settings.ReplicaOutputLimit)} "
        + $"pubsub {Format(settings.PubSubOutputLimit)}";

    private static string Format(OutputBufferLimit limit) => $"{limit.HardBytes} {limit.SoftBytes} {limit.SoftSeconds}";

    private static void Write(ServerSettings settings, string text)
    {
        string[] words = Syntax.Words(text);
        if (words.Length % WordsPerClass != 0)
        {
            throw new ConfigurationException("Wrong number of arguments in buffer limit configuration.");
        }

        OutputBufferLimit normal = settings.NormalOutputLimit;
        OutputBufferLimit replica = settings.ReplicaOutputLimit;
        OutputBufferLimit pubSub = settings.PubSubOutputLimit;
        foreach (string[] group in words.Chunk(WordsPerClass))
        {
            _ = group[0].ToUpperInvariant() switch
            {
                "NORMAL" => normal = Parse(group),
                "REPLICA" or "SLAVE" => replica = Parse(group),
                "PUBSUB" => pubSub = Parse(group),
                _ => throw new ConfigurationException("Invalid client class specified in buffer limit configuration."),
            };
        }

        settings.NormalOutputLimit = normal;
        settings.ReplicaOutputLimit = replica;
        settings.PubSubOutputLimit = pubSub;
    }

    private static OutputBufferLimit Parse(string[] group) =>
        Syntax.TryParseBytes(group[1], out ulong hard) && hard <= long.MaxValue
        && Syntax.TryParseBytes(group[2], out ulong soft) && soft <= long.MaxValue
        && Syntax.TryParseInteger(group[3], out long seconds) && seconds is >= 0 and <= int.MaxValue
            ? new OutputBufferLimit((long)hard, (long)soft, seconds)
            : throw new ConfigurationException(
                "Error in hard, soft or soft_seconds setting in buffer limit configuration.");
}
