using System.Text;
using RespLru.Persistence.Format;
using RespLru.Protocol;

namespace RespLru.Persistence.Log;

/// <summary>The end of a file that holds no whole command or transaction, and so was not loaded.</summary>
/// <param name="Offset">Where it starts.</param>
/// <param name="IsCutOff">True if it is a sound beginning, as a crash leaves. False if it is damaged.</param>
/// <param name="Cause">What is wrong, for a message.</param>
internal sealed record BadTail(long Offset, bool IsCutOff, string Cause);

/// <summary>Loads one file of a log: a snapshot, or commands, or a snapshot and then commands.</summary>
/// <param name="data">What it loads into.</param>
/// <param name="replayer">Runs the commands.</param>
/// <param name="path">What messages call the file.</param>
/// <param name="open">Opens the file.</param>
internal sealed class LogFileLoader(SnapshotData data, LogReplayer replayer, string path, Func<Stream> open)
{
    private long _failures;

    /// <summary>False reads the file and changes nothing.</summary>
    public bool Stores { get; init; } = true;

    /// <summary>Returns what it had to leave at the file's end, or null.</summary>
    /// <param name="isFirst">Whether the file may start with a snapshot.</param>
    /// <exception cref="IOException">The message gives the file, the offset and the cause.</exception>
    public BadTail? Load(bool isFirst)
    {
        using Stream file = Open();
        var reader = new LogReader(file);
        if (isFirst && StartsWithSnapshot(file))
        {
            var snapshot = new SnapshotLoader(data, path, open) { IsFollowedByCommands = true };
            if (Stores)
            {
                snapshot.Load();
            }
            else
            {
                snapshot.Verify();
            }

            reader.MoveTo(snapshot.EndOffset);
        }

        try
        {
            replayer.BeginFile();
            return RunCommands(reader);
        }
        catch (Exception error) when (error is InvalidDataException or IOException or OutOfMemoryException)
        {
            throw new IOException($"Cannot load {path} at offset {reader.CommandOffset}: {error.Message}", error);
        }
        finally
        {
            if (_failures > 1)
            {
                data.Log.MoreLoggedCommandsFailed(_failures - 1, path);
            }
        }
    }

    private static bool StartsWithSnapshot(Stream file)
    {
        Span<byte> start = stackalloc byte[Rdb.ValkeyMagic.Length];
        start = start[..file.ReadAtLeast(start, start.Length, throwOnEndOfStream: false)];
        return start.StartsWith(Rdb.Magic) || start.StartsWith(Rdb.ValkeyMagic);
    }

    private static bool Is(Request request, ReadOnlySpan<byte> name) =>
        request.Count == 1 && Ascii.EqualsIgnoreCase(request[0], name);

    /// <summary>Looks ahead for EXEC, so that a transaction of any size runs whole or not at all.</summary>
    private static LogItem FindExec(LogReader reader)
    {
        LogItem item;
        while ((item = reader.Read()) == LogItem.Command && !Is(reader.Request, "exec"u8))
        {
        }

        return item;
    }

    private Stream Open()
    {
        try
        {
            return open();
        }
        catch (Exception error) when (error.IsFromDisk())
        {
            string cause = error is FileNotFoundException ? "the manifest lists it, but it is missing" : error.Message;
            throw new IOException($"Cannot load {path}: {cause}", error);
        }
    }

    private BadTail? RunCommands(LogReader reader)
    {
        const string Damaged = "there is no command here, so the file is damaged";
        LogItem item;
        for (bool isInTransaction = false; (item = reader.Read()) == LogItem.Command;)
        {
            if (!isInTransaction && Is(reader.Request, "multi"u8))
            {
                (long start, long first) = (reader.CommandOffset, reader.Offset);
                switch (FindExec(reader))
                {
                    case LogItem.Damage:
                        return new BadTail(start, false, $"this transaction is damaged at offset {reader.Offset}");
                    case not LogItem.Command:
                        return new BadTail(start, true, "the file ends inside a transaction");
                }

                reader.MoveTo(first);
                isInTransaction = true;
            }
            else if (isInTransaction && Is(reader.Request, "exec"u8))
            {
                isInTransaction = false;
            }
            else
            {
                Run(reader);
            }
        }

        return item == LogItem.End ? null
            : item == LogItem.CutOff ? new BadTail(reader.Offset, true, "the file ends inside a command")
            : new BadTail(reader.Offset, false, Damaged);
    }

    private void Run(LogReader reader)
    {
        if (!Stores)
        {
            replayer.Find(reader.Request);
        }
        else if (replayer.Run(reader.Request) is { } failure && _failures++ == 0)
        {
            data.Log.LoggedCommandFailed(path, reader.CommandOffset, failure);
        }
    }
}
