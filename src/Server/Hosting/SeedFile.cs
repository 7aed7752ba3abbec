using System.Text;
using RespLru.Configuration;
using RespLru.Engine;
using RespLru.Persistence;
using RespLru.Protocol;
using RespLru.Testing;

namespace RespLru.Hosting;

/// <summary>Seeds a running server from a snapshot, or from a text file of commands.</summary>
internal static class SeedFile
{
    /// <exception cref="IOException">The file cannot be read, or one of its commands has failed.</exception>
    public static void Load(ServerParts parts, string path)
    {
        try
        {
            using FileStream file = File.OpenRead(path);
            if (IsSnapshot(file))
            {
                LoadSnapshot(parts, path);
            }
            else
            {
                Run(parts, Parse(file, parts.Commands));
            }
        }
        catch (Exception error) when (error is InvalidDataException or UnauthorizedAccessException)
        {
            throw new IOException($"Cannot load {path}: {error.Message}", error);
        }
    }

    private static bool IsSnapshot(FileStream file)
    {
        Span<byte> start = stackalloc byte[6];
        start = start[..file.ReadAtLeast(start, start.Length, throwOnEndOfStream: false)];
        file.Position = 0;
        return start.SequenceEqual("REDIS0"u8) || start.SequenceEqual("VALKEY"u8);
    }

    private static void LoadSnapshot(ServerParts parts, string path)
    {
        if (parts.Settings.Replication.Primary is not null)
        {
            throw new InvalidDataException("a replica takes its data from its primary");
        }

        parts.Dispatcher.RefreshTime();
        SnapshotLoader.OfFile(parts.SnapshotData, path).Verify();
        parts.Keyspace.Flush(null);
        try
        {
            SnapshotLoader.OfFile(parts.SnapshotData, path).Load();
        }
        finally
        {
            parts.Effects.ReplaceAllData(parts.SnapshotData, EffectTargets.All);
        }
    }

    private static List<(int Line, Request Request)> Parse(FileStream file, CommandTable commands)
    {
        List<(int, Request)> requests = [];
        foreach ((int index, byte[] line) in ConfigText.ReadLines(file, out _).Index())
        {
            try
            {
                if (ConfigText.Split(line) is [_, ..] words)
                {
                    Request request = Request.From(words);
                    requests.Add((index + 1, request));
                    if (Objection(request, commands) is { } objection)
                    {
                        throw AtLine(index + 1, objection);
                    }
                }
            }
            catch (ConfigurationException error)
            {
                throw AtLine(index + 1, error.Message);
            }
        }

        return requests;
    }

    private static string? Objection(Request request, CommandTable commands) => commands.Find(request) switch
    {
        null when request[0].StartsWith((byte)'*') => "it is in RESP; write one command on each line",
        null => commands.UnknownText(request),
        var command when !command.Accepts(request.Count) => $"wrong number of arguments for {command.Title}",
        var command when DirectClient.NeedsConnection(command) => $"{command.Title} needs a real connection",
        _ => null,
    };

    private static void Run(ServerParts parts, List<(int Line, Request Request)> requests)
    {
        // A session of its own, so that a SELECT in the file ends with the file.
        var session = new DirectClient(parts.Commands, parts.Dispatcher, parts.ClientFactory);
        try
        {
            foreach ((int line, Request request) in requests)
            {
                if (session.FirstErrorOf(request) is { } error)
                {
                    throw AtLine(line, error);
                }
            }

            if (session.IsInTransaction)
            {
                throw new InvalidDataException("it ends after MULTI, with no EXEC");
            }
        }
        finally
        {
            session.Reset();
        }
    }

    // The text of an error reply has one character for each byte.
    private static InvalidDataException AtLine(int line, string cause) =>
        new($"line {line}: {Encoding.UTF8.GetString(Encoding.Latin1.GetBytes(cause))}");
}
