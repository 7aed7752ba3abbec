using System.Globalization;

namespace RespLru.Cli;

/// <summary>The memory limit of the process's Linux control group, which is how containers set one.</summary>
internal static class ContainerMemory
{
    // The process holds the runtime and client buffers besides the data, and some free room in the data's pages.
    private const long RuntimeBytes = 48 << 20;
    private const double ResidentPerUsedByte = 1.1;

    /// <summary>The first version of control groups writes "no limit" as a huge number.</summary>
    private const long NoLimit = 1L << 60;

    /// <summary>The largest <c>maxmemory</c> that leaves the rest of the process enough room.</summary>
    public static long RoomForData(long limit) => Math.Max(0, (long)((limit - RuntimeBytes) / ResidentPerUsedByte));

    /// <summary>The lowest limit on the process's group and those above it, or null if there is none.</summary>
    /// <param name="root">The root of the file system.</param>
    public static long? Limit(string root = "/") =>
        (from line in Read(Path.Join(root, "proc/self/cgroup")).Split('\n')
         let fields = line.Split(':', 3)
         where fields.Length == 3 && (fields[1] == "" || fields[1].Split(',').Contains("memory"))
         from folder in FolderAndParents(fields[2])
         select Parse(Read(fields[1] == ""
             ? Path.Join(root, "sys/fs/cgroup", folder, "memory.max")
             : Path.Join(root, "sys/fs/cgroup/memory", folder, "memory.limit_in_bytes")))).Min();

    private static IEnumerable<string> FolderAndParents(string path)
    {
        string[] names = path.Split('/', StringSplitOptions.RemoveEmptyEntries);
        return Enumerable.Range(0, names.Length + 1).Select(count => string.Join('/', names[..count]));
    }

    private static long? Parse(string text) =>
        long.TryParse(text, CultureInfo.InvariantCulture, out long bytes) && bytes < NoLimit ? bytes : null;

    private static string Read(string path)
    {
        try
        {
            return File.Exists(path) ? File.ReadAllText(path) : "";
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return "";
        }
    }
}
