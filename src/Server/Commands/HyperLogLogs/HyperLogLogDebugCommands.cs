using System.Buffers.Binary;
using RespLru.Engine;
using RespLru.Storage;
using RespLru.Values.HyperLogLogs;
using static RespLru.Commands.HyperLogLogs.HyperLogLogCommands;
using static RespLru.Engine.CommandTraits;
using static RespLru.Engine.KeySpec;

namespace RespLru.Commands.HyperLogLogs;

/// <summary>Looking inside HyperLogLogs.</summary>
internal static class HyperLogLogDebugCommands
{
    private const int SelfTestElements = 1_000_000;

    /// <summary>Six standard errors, each 1.04 over the root of the number of registers.</summary>
    private const double SelfTestTolerance = 6 * 1.04 / 128;

    public static CommandFamily Family => new("hyperloglog", AclCategories.HyperLogLog,
    [
        new("pfdebug", "2.8.9", 3, Write | DenyOom | Admin, KeyRange(2, 2, KeyUse.ReadsAndWrites | KeyUse.Accesses),
            "<GETREG | DECODE | ENCODING | TODENSE> key",
            "Shows a HyperLogLog's registers or encoding, or makes it dense.", Inspect),
        new("pfselftest", "2.8.9", 1, Admin, NoKeys, "",
            "Checks both HyperLogLog encodings and the error of the estimate.", SelfTest),
    ]);

    private static void Inspect(CommandContext context)
    {
        Entry entry = context.Database.Open(context[2], Access.Write);
        ReadOnlySpan<byte> value = entry.Exists
            ? ValueOf(entry)
            : throw new CommandException("ERR The specified key does not exist");
        if (context.Is(1, "encoding"u8))
        {
            context.Reply.Status(HyperLogLog.IsDense(value) ? "dense" : "sparse");
        }
        else if (context.Is(1, "decode"u8))
        {
            context.Reply.Bulk(HyperLogLog.IsDense(value)
                ? throw new CommandException("ERR HLL encoding is not sparse")
                : DescribeRuns(value[HyperLogLog.HeaderLength..]));
        }
        else if (context.Is(1, "todense"u8))
        {
            context.Reply.Integer(MakeDense(entry));
        }
        else if (context.Is(1, "getreg"u8))
        {
            Span<byte> registers = stackalloc byte[HyperLogLog.RegisterCount];
            HyperLogLog.MergeInto(Intact(value), registers);
            MakeDense(entry);
            context.Reply.Array(registers.Length);
            foreach (byte register in registers)
            {
                context.Reply.Integer(register);
            }
        }
        else
        {
            throw new CommandException($"ERR Unknown PFDEBUG subcommand '{Errors.Quote(context[1])}'");
        }
    }

    private static bool MakeDense(Entry entry)
    {
        if (HyperLogLog.IsDense(entry.Text))
        {
            return false;
        }

        using var editor = new HyperLogLogEditor(Intact(entry.Text), sparseMaxBytes: 0);
        editor.MakeDense();
        entry.SetString(editor.Value, entry.ExpiresAt, KeyEvent.Unannounced);
        return true;
    }

    private static string DescribeRuns(ReadOnlySpan<byte> sparse)
    {
        List<string> runs = [];
        for (int offset = 0; offset < sparse.Length;)
        {
            var run = SparseRun.Read(sparse, offset);
            runs.Add(run.Rank > 0 ? $"v:{run.Rank},{run.Length}" : $"{(run.Size == 1 ? 'z' : 'Z')}:{run.Length}");
            offset += run.Size;
        }

        return string.Join(' ', runs);
    }

    // Feeds the same elements to a sparse and a dense value, and compares their counts at each power of ten.
    private static void SelfTest(CommandContext context)
    {
        using var sparse = new HyperLogLogEditor(HyperLogLog.Empty, context.Settings.HllSparseMaxBytes);
        using var dense = new HyperLogLogEditor(HyperLogLog.Empty, sparseMaxBytes: 0);
        Span<byte> element = stackalloc byte[sizeof(long)];
        for (int added = 1, checkAt = 1; added <= SelfTestElements; added++)
        {
            BinaryPrimitives.WriteInt64LittleEndian(element, added);
            var update = RegisterUpdate.For(element);
            if (sparse.Raise(update) != dense.Raise(update))
            {
                throw new CommandException("TESTFAILED dense/sparse disagree");
            }

            if (added == checkAt)
            {
                long count = HyperLogLog.Count(dense.Value);
                if (count != HyperLogLog.Count(sparse.Value)
                    || Math.Abs(count - added) > Math.Ceiling(SelfTestTolerance * added))
                {
                    throw new CommandException($"TESTFAILED {added} elements were counted as {count}");
                }

                checkAt *= 10;
            }
        }

        context.Reply.Ok();
    }
}
