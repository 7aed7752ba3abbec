using System.Text;
using RespLru.Configuration.Directives;
using RespLru.Text;

namespace RespLru.Configuration;

/// <summary>Fills in settings before the server starts, from files, flags and the embedding program.</summary>
/// <remarks>Every failure is a <see cref="ConfigurationException"/> that names the place and the directive.</remarks>
internal sealed class SettingsLoader(ServerSettings settings)
{
    public const string Include = "include";

    private const int MaxIncludeDepth = 16;
    private const int MaxShownBytes = 64;

    // Each further line reads all the earlier ones again.
    private const int MaxCumulativeBytes = 1024;

    private readonly List<string> _openFiles = [];
    private readonly HashSet<string> _given = [];
    private (string File, int Line) _place = ("", 0);

    /// <summary>Applies one directive. A list, such as that of <c>bind</c>, has spaces between its items.</summary>
    public static void Apply(ServerSettings settings, string directive, string value) =>
        new SettingsLoader(settings).Apply(directive, [Encoding.UTF8.GetBytes(value)]);

    /// <summary>One line for each directive that was set in the hope of an effect that it does not have.</summary>
    public static IEnumerable<string> Warnings(ServerSettings settings)
    {
        ServerSettings defaults = new();
        return DirectiveTable.All
            .Where(directive => directive is { Effect: DirectiveEffect.Inert, Summary.Length: > 0 })
            .Where(directive => directive.ReadText(settings) != directive.ReadText(defaults))
            .Select(directive => $"'{directive.Name}' has no effect: {directive.Summary}")
            .Concat(ProcessDirectives.Warnings(settings));
    }

    /// <summary>The lines of a text file, as <see cref="ConfigText.ReadLines"/> gives them.</summary>
    public static List<byte[]> ReadLines(string path) => ReadLines(path, () => Open(path));

    /// <summary>Applies a directive as a line of a file or a flag gives it.</summary>
    public void Apply(string name, IReadOnlyList<byte[]> arguments)
    {
        if (name.Equals(Include, StringComparison.OrdinalIgnoreCase))
        {
            CheckCount(Include, arguments, isList: false);
            Array.ForEach(Expand(Encoding.UTF8.GetString(arguments[0])), LoadFile);
            return;
        }

        Directive directive = DirectiveTable.Find(name) ?? throw Unknown(name);

        // As in Redis, a bare "save" replaces the default with nothing, and adds nothing to earlier lines.
        if (arguments.Count == 0 && directive.Has(DirectiveTraits.Cumulative))
        {
            if (_given.Contains(directive.Name))
            {
                return;
            }

            arguments = [[]];
        }

        CheckCount(directive.Name, arguments, directive.Syntax.IsList);
        if (directive.Effect == DirectiveEffect.Applied && directive.Has(DirectiveTraits.Statement))
        {
            Keep(directive.Name, arguments);
            return;
        }

        byte[] value = arguments is [byte[] only] ? only : ConfigText.Join(arguments);
        try
        {
            // The first line replaces the default, and only later ones add.
            bool adds = directive.Has(DirectiveTraits.Cumulative) && !_given.Add(directive.Name) && value.Length > 0;
            value = adds ? [.. directive.Read(settings), (byte)' ', .. value] : value;
            if (adds && value.Length > MaxCumulativeBytes)
            {
                throw new ConfigurationException($"its lines add up to more than {MaxCumulativeBytes} bytes");
            }

            directive.Write(settings, value);
        }
        catch (ConfigurationException error)
        {
            string shown = directive.Has(DirectiveTraits.Secret) ? "" : " " + string.Join(' ', arguments.Select(Show));
            throw new ConfigurationException($"{name}{shown}: {error.Message}", error);
        }
    }

    public void LoadFile(string path)
    {
        if (_openFiles.Contains(path) || _openFiles.Count == MaxIncludeDepth)
        {
            throw new ConfigurationException(_openFiles.Contains(path)
                ? $"{path} includes itself"
                : $"includes nest more than {MaxIncludeDepth} deep");
        }

        _openFiles.Add(path);
        Load(path, () => Open(path));
        _openFiles.Remove(path);
    }

    /// <summary>Applies every line of a stream, which messages call by the given name.</summary>
    public void Load(string name, Func<Stream> open)
    {
        List<byte[]> lines = ReadLines(name, open);
        (string, int) outer = _place;

        // User lines go last, to note the file's requirepass, which Redis may have written below them.
        foreach (int index in Enumerable.Range(0, lines.Count).OrderBy(index => lines[index].StartsWith("user "u8)))
        {
            _place = (name, index + 1);
            try
            {
                if (ConfigText.Split(lines[index]) is [byte[] directive, .. var arguments])
                {
                    Apply(Encoding.UTF8.GetString(directive), arguments);
                }
            }
            catch (ConfigurationException error)
            {
                throw new ConfigurationException($"{name}:{index + 1}: {error.Message}", error);
            }
        }

        _place = outer;
    }

    private static FileStream Open(string path) =>
        Directory.Exists(path) ? throw new IOException("it is a folder") : File.OpenRead(path);

    private static List<byte[]> ReadLines(string name, Func<Stream> open) => Read(name, () =>
    {
        using Stream stream = open();
        return ConfigText.ReadLines(stream, out _);
    });

    // A flag or an option may give all the words as one.
    private void Keep(string name, IReadOnlyList<byte[]> arguments)
    {
        string[] words =
            [.. (arguments is [byte[] all] ? ConfigText.Split(all) : arguments).Select(Encoding.Latin1.GetString)];
        settings.Statements = words.Length > 0
            ? settings.Statements.Add(new ConfigStatement(name, words, _place.File, _place.Line, settings.RequirePass))
            : throw new ConfigurationException($"{name}: needs a value");
    }

    // A pattern may match nothing, as an empty conf.d does, but a plain name must exist.
    private string[] Expand(string pattern)
    {
        string path = Read(pattern, () => Path.GetFullPath(pattern, settings.Dir));
        byte[] namePattern = Encoding.UTF8.GetBytes(Path.GetFileName(path));
        if (File.Exists(path) || !namePattern.ContainsAny("*?["u8))
        {
            return [path];
        }

        string folder = Path.GetDirectoryName(path)!;
        if (folder.AsSpan().ContainsAny('*', '?'))
        {
            throw new ConfigurationException($"cannot read {path}: only the file's name may hold wildcards");
        }

        string[] files = Read(folder, () => Directory.Exists(folder) ? Directory.GetFiles(folder) : []);
        return [.. files.Where(IsMatch).Order(StringComparer.Ordinal)];

        // As in a shell, a wildcard passes over hidden files, such as an editor's.
        bool IsMatch(string file) => Encoding.UTF8.GetBytes(Path.GetFileName(file)) is var name
            && (name[0] != '.' || namePattern[0] == '.') && Glob.IsMatch(namePattern, name);
    }

    private static T Read<T>(string name, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error)
            when (error is IOException or UnauthorizedAccessException or InvalidDataException or ArgumentException)
        {
            string cause = error switch
            {
                FileNotFoundException or DirectoryNotFoundException => "no such file",
                UnauthorizedAccessException => "permission denied",
                _ => error.Message,
            };
            throw new ConfigurationException($"cannot read {name}: {cause}".ReplaceLineEndings(" "), error);
        }
    }

    private static void CheckCount(string name, IReadOnlyList<byte[]> arguments, bool isList)
    {
        bool hasComment = arguments.Skip(1).Any(word => word is [(byte)'#', ..]) && name != ConfigStatement.User;
        string? problem = arguments switch
        {
            [] => "needs a value",
            _ when hasComment => "a comment needs a line of its own",
            [[(byte)'='], _, ..] => "write the value after a space, without '='",
            { Count: > 1 } when !isList => "takes one value; quote it if it holds spaces",
            _ => null,
        };
        if (problem is not null)
        {
            throw new ConfigurationException($"{name}: {problem}");
        }
    }

    private static ConfigurationException Unknown(string name)
    {
        // What follows a separator is a value, and may be a password.
        int separator = name.AsSpan().IndexOfAny("=:\u00A0");
        string typed = separator < 0 ? name : name[..(separator + 1)];
        string nearest = Spelling.Nearest(typed, DirectiveTable.ByName.Keys.Append(Include));
        string hint = separator < 0 ? "" : ", with a plain space before its value";
        return new($"unknown directive {Show(Encoding.UTF8.GetBytes(typed))}; did you mean {nearest}{hint}?");
    }

    private static string Show(byte[] word) =>
        word.Length <= MaxShownBytes ? ConfigText.Quote(word) : ConfigText.Quote(word.AsSpan(0, MaxShownBytes)) + "...";
}
