using Microsoft.Extensions.Logging;
using RespLru.Configuration;

namespace RespLru.Cli;

/// <summary>The file that <c>pidfile</c> names. It holds the process ID until it is disposed.</summary>
internal sealed class PidFile(string path, ILogger log) : IDisposable
{
    /// <summary>Null if none was written.</summary>
    /// <remarks>Redis's stock file names a path that only root may write, so a failure cannot be fatal.</remarks>
    public static PidFile? Write(ServerSettings settings, ILogger log)
    {
        if (settings.PidFile.Length == 0)
        {
            return null;
        }

        try
        {
            string path = Path.GetFullPath(settings.PidFile, settings.Dir);
            File.WriteAllText(path, $"{Environment.ProcessId}\n");
            return new PidFile(path, log);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            log.SettingIgnored($"Cannot write pidfile: {error.Message}");
            return null;
        }
    }

    public void Dispose()
    {
        try
        {
            File.Delete(path);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            log.SettingIgnored($"Cannot delete pidfile: {error.Message}");
        }
    }
}
