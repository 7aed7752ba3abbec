using System.Diagnostics;
using HdrHistogram;

namespace RespLru.Bench.Load;

/// <summary>
/// Offers requests on a fixed timetable, whether or not earlier ones have been answered, and times each from when
/// it was due. A generator that waits for replies sends nothing during a stall, and so hides it.
/// </summary>
internal static class FixedRateLoad
{
    private const int Connections = 8;

    public static LongHistogram NewHistogram() => new((long)TimeSpan.FromMinutes(5).TotalNanoseconds, 3);

    /// <returns>Latencies in nanoseconds.</returns>
    public static LongHistogram Run(Server server, int requestsPerSecond, TimeSpan length, Action<Client> send)
    {
        LongHistogram latencies = NewHistogram();
        int total = Math.Max(1, (int)(requestsPerSecond * length.TotalSeconds));
        double ticksApart = (double)Stopwatch.Frequency / requestsPerSecond;
        Client[] clients = [.. Enumerable.Range(0, Connections).Select(_ => new Client(server.Port))];
        try
        {
            Array.ForEach(clients, client => client.Call("PING"));

            // Request n goes to connection n % Connections, so each connection need only know its oldest one.
            int[] oldest = [.. Enumerable.Range(0, Connections)];
            long started = Stopwatch.GetTimestamp();
            long Due(int request) => started + (long)(request * ticksApart);

            for (int sent = 0, answered = 0; answered < total;)
            {
                if (sent < total && Due(sent) <= Stopwatch.GetTimestamp())
                {
                    send(clients[sent++ % Connections]);
                }

                for (int index = 0; index < Connections; index++)
                {
                    // With nothing left to send it is safe to block, which also notices a server that has died.
                    while (oldest[index] < sent && (sent == total || clients[index].HasReply))
                    {
                        clients[index].SkipReply();
                        latencies.RecordValue((long)Stopwatch.GetElapsedTime(Due(oldest[index])).TotalNanoseconds);
                        oldest[index] += Connections;
                        answered++;
                    }
                }
            }

            return latencies;
        }
        finally
        {
            Array.ForEach(clients, client => client.Dispose());
        }
    }
}
