namespace RespLru.Bench.Scenarios;

/// <summary>Reading and acknowledging. An ID is chosen at random, which is the costly order.</summary>
internal static class ConsumerGroups
{
    private const string RandomId = "__rand_int__";

    public static void Run(Trial trial)
    {
        int entries = trial.Scaled(100_000);
        string[] read = ["XREADGROUP", "GROUP", "group", "reader", "COUNT", "1"];
        trial.CompareCpu(
            Of("XREADGROUP", isDelivered: false, [.. read, "STREAMS", "stream", ">"]),
            Of("XACK", isDelivered: true, ["XACK", "stream", "group", RandomId]));
        trial.SinceRedis8().CompareCpu(
            Of("XREADGROUP CLAIM", isDelivered: true, [.. read, "CLAIM", "0", "STREAMS", "stream", ">"]),
            Of("XACKDEL", isDelivered: true, ["XACKDEL", "stream", "group", "ACKED", "IDS", "1", RandomId]),
            Of("XDELEX", isDelivered: true, ["XDELEX", "stream", "DELREF", "IDS", "1", RandomId]),
            Of("XNACK", isDelivered: true, ["XNACK", "stream", "group", "FAIL", "IDS", "1", RandomId]),
            new("XADD IDMP", "XADD", "stream", "IDMP", "producer", RandomId, "*", "sensor", "12")
            {
                Keyspace = StringKeys.EndlessKeyspace,
                BeforeSample = (client, _) => client.Call("DEL", "stream"),
            });

        Workload Of(string label, bool isDelivered, string[] command) => new(label, command)
        {
            Keyspace = entries,
            Requests = entries,
            BeforeSample = (client, _) => Stock(client, entries, isDelivered),
        };
    }

    private static void Stock(Client client, int entries, bool isDelivered)
    {
        client.Call("DEL", "stream");
        SampleData.Repeat(client, entries, (_, number) => client.Queue("XADD", "stream", number + 1, "job", number));
        client.Call("XGROUP", "CREATE", "stream", "group", 0);
        SampleData.Repeat(client, isDelivered ? (entries / 100) + 1 : 0, (_, _) =>
            client.Queue("XREADGROUP", "GROUP", "group", "reader", "COUNT", 100, "STREAMS", "stream", ">"));
    }
}
