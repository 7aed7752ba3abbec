using Microsoft.Extensions.Logging;
using RespLru.Configuration;

namespace RespLru.Persistence;

/// <summary>
/// Notices an append-only log that Redis has left, whose writes would otherwise vanish without a word.
/// </summary>
internal static class AppendOnlyLog
{
    /// <exception cref="IOException">There is one, and the settings say that it holds the data.</exception>
    public static void RefuseIfPresent(ServerSettings settings, ILogger log)
    {
        if (Find(settings) is not { } path)
        {
            return;
        }

        if (settings.AppendOnly)
        {
            throw new IOException(
                $"Cannot load {path}: append-only logs are not supported. To convert it, start redis-server on this "
                + "folder with --appendonly yes, run 'redis-cli SHUTDOWN SAVE', and move the log out of the folder");
        }

        log.AppendOnlyLogIgnored(path);
    }

    // One file up to Redis 6, and a folder of them since.
    private static string? Find(ServerSettings settings)
    {
        string file = Path.Combine(settings.Dir, settings.AppendFileName);
        string folder = Path.Combine(settings.Dir, settings.AppendDirName);
        return File.Exists(file) ? file
            : File.Exists(Path.Combine(folder, settings.AppendFileName + ".manifest")) ? folder
            : null;
    }
}
