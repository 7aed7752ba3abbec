using Microsoft.Win32.SafeHandles;
using RespLru.Configuration;
using RespLru.Platform;

namespace RespLru.Persistence.Log;

/// <summary>The folder of a log: its lock, its manifest, and the names of its files.</summary>
/// <remarks>
/// Replacing the manifest is the one step that changes which files are the log, so a crash at any point leaves a whole
/// log. While a rewrite runs, only its thread may change the manifest.
/// </remarks>
internal sealed class LogFolder : IDisposable
{
    private readonly string _name;
    private readonly string _singleFile;
    private readonly SafeFileHandle _lock;

    /// <summary>Creates the folder if need be, locks it, and reads its manifest.</summary>
    /// <exception cref="IOException">It cannot be written, is in use, or has a damaged manifest.</exception>
    public LogFolder(ServerSettings settings)
    {
        Location = LocationFor(settings);
        _name = settings.AppendFileName;
        _singleFile = Path.Combine(settings.Dir, _name);
        _lock = TakeLock();
        try
        {
            Manifest = ReadManifest();
        }
        catch (IOException)
        {
            _lock.Dispose();
            throw;
        }
    }

    public string Location { get; }

    /// <summary>What is on disk. It has no parts if there is none.</summary>
    public Manifest Manifest { get; private set; }

    /// <summary>Takes the writes of a log that has no base yet, and so is in no manifest.</summary>
    public string UnlistedFileName => $"temp-{_name}.incr";

    /// <summary>Holds a snapshot while it is turned into commands.</summary>
    public string ScratchFileName => $"temp-{_name}.rdb";

    private string ManifestPath => PathOf(_name + ".manifest");

    // Up to Redis 6 the log was one file in dir. The manifest lists it first, and then it is moved into the folder.
    private bool HasSingleFile => File.Exists(_singleFile)
        && (Manifest.Parts is []
            || (Manifest.Parts is [var only] && only.Name == _name && !File.Exists(PathOf(_name))));

    public static string LocationFor(ServerSettings settings) => Path.Combine(settings.Dir, settings.AppendDirName);

    /// <summary>Where the settings would find a log, or null. It changes nothing on disk.</summary>
    public static string? Find(ServerSettings settings) =>
        File.Exists(Path.Combine(LocationFor(settings), settings.AppendFileName + ".manifest")) ? LocationFor(settings)
        : Path.Combine(settings.Dir, settings.AppendFileName) is var file && File.Exists(file) ? file
        : null;

    public string PathOf(string name) => Path.Combine(Location, name);

    /// <summary>The paths to load, in order. There are none if there is no log.</summary>
    /// <exception cref="IOException">There are logged writes, but no manifest says how to load them.</exception>
    public string[] FilesToLoad()
    {
        if (HasSingleFile)
        {
            return [_singleFile];
        }

        if (Manifest.Parts is [] && Array.Find(new DirectoryInfo(Location).GetFiles(), HoldsWrites) is { } stray)
        {
            throw new IOException(
                $"Cannot load {stray.FullName}: {ManifestPath} is missing. Restore it, or move the folder away");
        }

        return [.. Manifest.Live.Select(part => PathOf(part.Name))];
    }

    /// <summary>Makes the log of Redis 6, if there is one, the base of this one.</summary>
    public void AdoptSingleFile()
    {
        if (HasSingleFile)
        {
            Save([new LogPart(_name, 1, LogPartKind.Base)]);
            ReplacementFile.RetryWhileInUse(() => File.Move(_singleFile, PathOf(_name)));
        }
    }

    /// <summary>A base file that is in no manifest was left by a killed rewrite, unless the manifest is lost.</summary>
    public LogPart NextBase(bool isSnapshot) =>
        Next(LogPartKind.Base, isSnapshot ? "base.rdb" : "base.aof", file => file.Exists && Manifest.Parts is []);

    public LogPart NextIncremental() =>
        Next(LogPartKind.Incremental, "incr.aof", file => file is { Exists: true, Length: > 0 });

    /// <summary>Puts a file at the log's end.</summary>
    public void Add(LogPart part) => Save([.. Manifest.Parts, part]);

    /// <summary>Makes these files the log, and deletes those that were.</summary>
    public void Replace(LogPart[] live)
    {
        Save([.. live, .. Manifest.Parts.Except(live).Select(part => part with { Kind = LogPartKind.History })]);
        DeleteHistory();
    }

    /// <summary>What cannot be deleted stays in the manifest, for the next try.</summary>
    public void DeleteHistory()
    {
        LogPart[] deleted = [.. Manifest.Of(LogPartKind.History).Where(part => TryDelete(part.Name))];
        try
        {
            if (deleted.Length > 0)
            {
                Save([.. Manifest.Parts.Except(deleted)]);
            }
        }
        catch (Exception error) when (error.IsFromDisk())
        {
            // Loading does not look for history files, so it does no harm that they are still listed.
        }
    }

    public void DeleteUnlessListed(string name) => _ = Manifest.Lists(name) || TryDelete(name);

    public void Dispose() => _lock.Dispose();

    // Two servers that appended to one file would damage it.
    private SafeFileHandle TakeLock()
    {
        try
        {
            Directory.CreateDirectory(Location);
            return File.OpenHandle(
                PathOf(_name + ".lock"), FileMode.OpenOrCreate, FileAccess.Write, FileShare.None,
                FileOptions.DeleteOnClose);
        }
        catch (Exception error) when (error.IsFromDisk())
        {
            throw new IOException($"Cannot use the append-only log in {Location}: {error.Cause()}", error);
        }
    }

    private Manifest ReadManifest()
    {
        try
        {
            using FileStream stream = File.OpenRead(ManifestPath);
            return Manifest.Read(stream);
        }
        catch (FileNotFoundException)
        {
            return new Manifest([]);
        }
        catch (Exception error) when (error is InvalidDataException || error.IsFromDisk())
        {
            throw new IOException($"Cannot load {ManifestPath}: {error.Message}", error);
        }
    }

    private bool HoldsWrites(FileInfo file) =>
        file.Name.StartsWith(_name + '.', StringComparison.Ordinal)
        && file.Name.EndsWith(".incr.aof", StringComparison.Ordinal) && file.Length > 0;

    private LogPart Next(LogPartKind kind, string suffix, Func<FileInfo, bool> mayHoldData)
    {
        for (long sequence = (Manifest.Of(kind).LastOrDefault()?.Sequence ?? 0) + 1; ; sequence++)
        {
            string name = FormattableString.Invariant($"{_name}.{sequence}.{suffix}");
            if (!Manifest.Lists(name) && !mayHoldData(new FileInfo(PathOf(name))))
            {
                return new LogPart(name, sequence, kind);
            }
        }
    }

    private void Save(LogPart[] parts)
    {
        var manifest = new Manifest(parts);
        using var file = new ReplacementFile(ManifestPath);
        try
        {
            file.Stream.Write(manifest.ToBytes());
            file.Commit();
        }
        finally
        {
            // The flush that follows the rename can fail too, and the new manifest's files must not be deleted then.
            Manifest = file.IsCommitted ? manifest : Manifest;
        }
    }

    private bool TryDelete(string name)
    {
        try
        {
            ReplacementFile.RetryWhileInUse(() => File.Delete(PathOf(name)));
            return true;
        }
        catch (Exception error) when (error.IsFromDisk())
        {
            return false;
        }
    }
}
