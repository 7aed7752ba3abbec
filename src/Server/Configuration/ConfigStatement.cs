namespace RespLru.Configuration;

/// <summary>
/// One use of a directive that names commands, such as <c>user</c>. Only a server has the commands, so it is kept as
/// it was written until the server starts.
/// </summary>
/// <param name="Directive">The directive's name.</param>
/// <param name="Words">Its arguments, of which there is at least one, with one character for each byte.</param>
/// <param name="File">The file that holds it, or empty for a flag or an option.</param>
/// <param name="Line">Its line in that file.</param>
/// <param name="RequirePass">What <c>requirepass</c> was at the end of that file.</param>
internal sealed record ConfigStatement(
    string Directive, IReadOnlyList<string> Words, string File, int Line, byte[] RequirePass)
{
    public const string User = "user";
    public const string RenameCommand = "rename-command";

    /// <summary>An error that says where the statement stands.</summary>
    public ConfigurationException Wrong(string problem) =>
        new($"{(File.Length > 0 ? $"{File}:{Line}: " : "")}{Directive}: {problem}");
}
