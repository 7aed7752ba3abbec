using System.Net.Sockets;
using RespLru.Tests.Support;

namespace RespLru.Stress.Killing;

/// <summary>
/// Makes numbered writes, each a transaction or a script over three keys. What the keys must hold follows from the last
/// number, so a write that is lost, repeated or half done shows.
/// </summary>
internal sealed class CountingWriter(int id)
{
    private const int Pipeline = 8;
    private const int Slots = 64;
    private const string Script =
        "redis.call('INCR', KEYS[1]) redis.call('INCRBY', KEYS[2], ARGV[1]) "
        + "redis.call('HSET', KEYS[3], ARGV[2], ARGV[3])";

    private readonly string _count = $"count:{id}";
    private readonly string _sum = $"sum:{id}";
    private readonly string _slots = $"slots:{id}";
    private long _acknowledged;
    private long _sent;

    public long Acknowledged => Interlocked.Read(ref _acknowledged);

    /// <summary>Writes until the server is gone, and then closes the connection.</summary>
    public void WriteUntilCut(RespClient client)
    {
        using (client)
        {
            try
            {
                while (true)
                {
                    WriteBatch(client);
                }
            }
            catch (Exception error) when (error is IOException or SocketException)
            {
                // The server has been killed.
            }
        }
    }

    /// <summary>
    /// Returns what is wrong with a restarted server's data, or null. Writing goes on from what it has.
    /// </summary>
    public string? Check(RespClient client)
    {
        (long count, long acknowledged, long sent) = (NumberAt(_count), _acknowledged, _sent);
        _acknowledged = _sent = count;
        if (count < acknowledged || count > sent)
        {
            return $"{_count} is {count}, but {acknowledged} writes were acknowledged and {sent} sent";
        }

        bool isWhole = NumberAt(_sum) == count * (count + 1) / 2;
        for (long number = count; number > Math.Max(0, count - Slots); number--)
        {
            isWhole &= client.CallWith("HGET", _slots, number % Slots).Text == ValueOf(number);
        }

        return isWhole ? null : $"the keys of writer {id} do not agree on {count} writes";

        long NumberAt(string key) => client.CallWith("GET", key) is { IsNull: false } reply ? reply.Number : 0;
    }

    private static string ValueOf(long number) => $"{number}".PadRight((int)(number * 7919 % 4000), '.');

    private static bool IsScript(long number) => number % 5 == 0;

    private void WriteBatch(RespClient client)
    {
        long first = _sent + 1;
        _sent += Pipeline;
        client.SendRaw([.. Enumerable.Range(0, Pipeline).SelectMany(i => Encode(first + i))]);
        for (long number = first; number <= _sent; number++)
        {
            for (int replies = IsScript(number) ? 1 : 5; replies > 0; replies--)
            {
                if (client.Read() is { IsError: true } error)
                {
                    throw new InvalidOperationException($"A write was refused: {error}");
                }
            }

            Interlocked.Exchange(ref _acknowledged, number);
        }
    }

    private byte[] Encode(long number) => IsScript(number)
        ? RespClient.Encode("EVAL", Script, 3, _count, _sum, _slots, number, number % Slots, ValueOf(number))
        :
        [
            .. RespClient.Encode("MULTI"), .. RespClient.Encode("INCR", _count),
            .. RespClient.Encode("INCRBY", _sum, number),
            .. RespClient.Encode("HSET", _slots, number % Slots, ValueOf(number)), .. RespClient.Encode("EXEC"),
        ];
}
