using RespLru.Engine;
using RespLru.Protocol;
using RespLru.Storage;
using RespLru.Text;
using RespLru.Values;

namespace RespLru.Commands.Strings;

/// <summary>LCS.</summary>
internal static class LcsCommand
{
    public static CommandFamily Family => new("string", AclCategories.String,
    [
        new("lcs", "7.0.0", -3, CommandTraits.ReadOnly, KeySpec.TwoKeys(KeyUse.Read, KeyUse.Read),
            "key1 key2 [LEN] [IDX] [MINMATCHLEN min-match-len] [WITHMATCHLEN]",
            "Finds the longest common subsequence of two strings.", Lcs),
    ]);

    private static void Lcs(CommandContext context)
    {
        Entry first = context.Database.Open(context[1], Access.Read);
        Entry second = context.Database.Open(context[2], Access.Read);
        if ((first.Exists && first.Kind != ValueKind.String) || (second.Exists && second.Kind != ValueKind.String))
        {
            throw new CommandException("ERR The specified keys must contain string values");
        }

        Options options = ParseOptions(context);
        long tableBytes = CommonSubsequence.TableBytes(first.Text.Length, second.Text.Length);
        if (tableBytes > Math.Min(context.Settings.ProtoMaxBulkLength, int.MaxValue))
        {
            throw new CommandException("ERR Insufficient memory, transient memory for LCS exceeds proto-max-bulk-len");
        }

        List<CommonSubsequence.Run> runs = CommonSubsequence.Find(first.Text, second.Text);
        int length = runs.Sum(run => run.Length);
        if (options.Indexes)
        {
            WriteIndexes(context.Reply, runs.FindAll(run => run.Length >= options.MinRun), length, options.RunLengths);
        }
        else if (options.LengthOnly)
        {
            context.Reply.Integer(length);
        }
        else
        {
            Span<byte> text = context.Reply.ReserveBulk(length);
            foreach (CommonSubsequence.Run run in runs)
            {
                length -= run.Length;
                first.Text.Slice(run.FirstStart, run.Length).CopyTo(text[length..]);
            }
        }
    }

    private static Options ParseOptions(CommandContext context)
    {
        Options options = default;
        for (int i = 3; i < context.Count; i++)
        {
            options = context.Is(i, "idx"u8) ? options with { Indexes = true }
                : context.Is(i, "len"u8) ? options with { LengthOnly = true }
                : context.Is(i, "withmatchlen"u8) ? options with { RunLengths = true }
                : context.Is(i, "minmatchlen"u8) && i + 1 < context.Count
                    ? options with { MinRun = context.Integer(++i) }
                : throw Errors.Syntax();
        }

        return options is { Indexes: true, LengthOnly: true }
            ? throw new CommandException("ERR If you want both the length and indexes, please just use IDX.")
            : options;
    }

    private static void WriteIndexes(ReplyWriter reply, List<CommonSubsequence.Run> runs, int length, bool runLengths)
    {
        reply.Map(2);
        reply.Bulk("matches"u8);
        reply.Array(runs.Count);
        foreach (CommonSubsequence.Run run in runs)
        {
            reply.Array(runLengths ? 3 : 2);
            foreach (int start in (ReadOnlySpan<int>)[run.FirstStart, run.SecondStart])
            {
                reply.Array(2);
                reply.Integer(start);
                reply.Integer(start + run.Length - 1);
            }

            if (runLengths)
            {
                reply.Integer(run.Length);
            }
        }

        reply.Bulk("len"u8);
        reply.Integer(length);
    }

    private readonly record struct Options(bool Indexes, bool LengthOnly, bool RunLengths, long MinRun);
}
