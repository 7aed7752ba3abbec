using RespLru.Engine;
using RespLru.Protocol;
using RespLru.Storage;
using RespLru.Values;

namespace RespLru.Network;

/// <summary>Runs a pipeline's commands a few at a time, so that their cache misses overlap.</summary>
/// <remarks>It parses ahead, and gives the <see cref="Prefetcher"/> the keys and members that it finds.</remarks>
internal sealed class RequestBatch(Keyspace keyspace, CommandTable commands, Dispatcher dispatcher)
{
    private const int Lookahead = 16;

    private readonly Slot[] _slots = Array.ConvertAll(new Slot[Lookahead], _ => new Slot());
    private readonly KeyHint[] _hints = new KeyHint[Lookahead];

    /// <summary>Runs the whole frames at the start of the bytes, and returns how many bytes they took.</summary>
    public int Run(Client client, ArraySegment<byte> bytes)
    {
        int position = bytes.Offset;
        int count;
        do
        {
            count = Parse(bytes.Array!, position, bytes.Offset + bytes.Count);
            if (count > 1)
            {
                Prefetch(client.Database, _hints.AsSpan(0, count));
            }

            dispatcher.RestartStopwatch();
            for (int i = 0; i < count; i++)
            {
                Slot slot = _slots[i];
                if (_hints[i].HasKey)
                {
                    keyspace.Hint(slot.Request.Segment(1), _hints[i].Hash);
                }

                dispatcher.Receive(client, slot.Request, slot.Command);
                position = slot.End;
                if (!client.CanRun || client.NeedsAuth)
                {
                    return position - bytes.Offset;
                }
            }
        }
        while (count == Lookahead);

        return position - bytes.Offset;
    }

    private int Parse(byte[] buffer, int position, int end)
    {
        int count = 0;
        foreach (Slot slot in _slots)
        {
            if (position == end || (position = WholeFrameParser.Parse(buffer, position, end, slot.Request)) < 0)
            {
                break;
            }

            Command? command = commands.Find(slot.Request);
            slot.End = position;
            slot.Command = command;
            ref KeyHint hint = ref _hints[count++];
            hint.HasKey = command?.Keys.FirstPosition == 1 && slot.Request.Count > 1;
            if (hint.HasKey)
            {
                hint.Hash = keyspace.Hash(slot.Request[1]);
            }
        }

        return count;
    }

    private void Prefetch(Database database, Span<KeyHint> hints)
    {
        if (!Prefetcher.PrefetchKeys(database, hints))
        {
            return;
        }

        for (int i = 0; i < hints.Length; i++)
        {
            // A guess, which suits the usual commands: ZADD and ZINCRBY have a score before the member.
            Request request = _slots[i].Request;
            ref KeyHint hint = ref hints[i];
            hint.WantsMember &= request.Count > 2;
            if (hint.WantsMember)
            {
                hint.SetMember(request[hint.Kind == ValueKind.SortedSet ? request.Count - 1 : 2]);
            }
        }

        Prefetcher.PrefetchMembers(hints);
    }

    private sealed class Slot
    {
        public Request Request { get; } = new();

        public Command? Command { get; set; }

        public int End { get; set; }
    }
}
