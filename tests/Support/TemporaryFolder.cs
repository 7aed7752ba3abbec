namespace RespLru.Tests.Support;

/// <summary>A new, empty folder that is deleted with its contents on disposal.</summary>
public sealed class TemporaryFolder : IDisposable
{
    public string Path { get; } = Directory.CreateTempSubdirectory("resplru-").FullName;

    public string PathOf(string name) => System.IO.Path.GetFullPath(name, Path);

    /// <summary>Writes a text file, and any folders above it. Returns its path.</summary>
    public string Write(string name, string text)
    {
        string path = PathOf(name);
        Directory.CreateDirectory(System.IO.Path.GetDirectoryName(path)!);
        File.WriteAllText(path, text);
        return path;
    }

    public void Dispose()
    {
        if (Directory.Exists(Path))
        {
            Directory.Delete(Path, recursive: true);
        }
    }
}
