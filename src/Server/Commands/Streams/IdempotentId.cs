using System.Buffers.Binary;
using System.IO.Hashing;
using RespLru.Engine;

namespace RespLru.Commands.Streams;

/// <summary>XADD's IDMP or IDMPAUTO option: who sends the entry, and by what a repeat of it is known.</summary>
internal struct IdempotentId
{
    public const string Syntax = "IDMPAUTO producer-id | IDMP producer-id idempotent-id";
    public const int DigestBytes = 16;

    private bool _isAutomatic;

    /// <summary>The position of the producer's ID, or 0 if the option was not given.</summary>
    public int ProducerAt { get; private set; }

    /// <summary>Takes the option at <paramref name="index"/>, if it is one of these, and moves past it.</summary>
    public bool TryRead(CommandContext context, ref int index)
    {
        bool isAutomatic = context.Is(index, "idmpauto"u8);
        int words = isAutomatic ? 2 : 3;
        if (index + words > context.Count || !(isAutomatic || context.Is(index, "idmp"u8)))
        {
            return false;
        }

        string name = isAutomatic ? "IDMPAUTO" : "IDMP";
        string? fault = ProducerAt > 0 ? "IDMP/IDMPAUTO specified multiple times"
            : context[index + 1].IsEmpty ? $"{name} requires a non-empty producer ID"
            : context[index + words - 1].IsEmpty ? "IDMP requires a non-empty idempotent ID"
            : null;
        ProducerAt = fault is null ? index + 1 : throw new CommandException($"ERR syntax error, {fault}");
        _isAutomatic = isAutomatic;
        index += words;
        return true;
    }

    /// <summary>The ID that was given, or else a digest of the fields, in which their order does not count.</summary>
    public readonly ReadOnlySpan<byte> Resolve(CommandContext context, int firstField, Span<byte> buffer)
    {
        if (!_isAutomatic)
        {
            return context[ProducerAt + 1];
        }

        // A sum, unlike XOR, keeps a repeated field from cancelling itself.
        UInt128 sum = 0;
        for (int i = firstField; i < context.Count; i += 2)
        {
            sum += XxHash128.HashToUInt128(context[i + 1], seed: (long)XxHash3.HashToUInt64(context[i]));
        }

        BinaryPrimitives.WriteUInt128LittleEndian(buffer, sum);
        return buffer;
    }
}
