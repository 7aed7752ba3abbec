namespace RespLru.Persistence;

/// <summary>The several exceptions with which .NET reports that a file could not be read or written.</summary>
internal static class DiskErrors
{
    /// <summary>A limit on the size of files comes as a bad argument.</summary>
    public static bool IsFromDisk(this Exception error) =>
        error is IOException or UnauthorizedAccessException or ArgumentOutOfRangeException;

    public static string Cause(this Exception error) =>
        error is ArgumentOutOfRangeException ? "File too large" : error.Message;
}
