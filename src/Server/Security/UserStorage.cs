using System.Collections.Immutable;
using System.Text;
using Microsoft.Extensions.Logging;
using RespLru.Configuration;
using RespLru.Platform;

namespace RespLru.Security;

/// <summary>Where users come from and are kept: an <c>aclfile</c>, or the config file's <c>user</c> lines.</summary>
internal sealed partial class UserStorage(ServerSettings settings, UserDirectory users, ILogger log)
{
    public bool HasAclFile => settings.AclFile.Length > 0;

    private string AclFilePath => Path.GetFullPath(settings.AclFile, settings.Dir);

    /// <summary>Loads the users that the server starts with.</summary>
    /// <exception cref="ConfigurationException">They are wrong, or cannot be read.</exception>
    public void Start()
    {
        ConfigStatement[] statements = [.. settings.Statements.Where(statement =>
            statement.Directive == ConfigStatement.User)];
        if (HasAclFile && statements.Length > 0)
        {
            throw statements[0].Wrong("users come from an aclfile or from user lines, but not from both");
        }

        if (HasAclFile)
        {
            LoadAclFile();
        }
        else if (statements.Length > 0)
        {
            Adopt(FromStatements(statements));
        }
    }

    /// <exception cref="ConfigurationException">The file is wrong or unreadable, and nothing has changed.</exception>
    public void LoadAclFile() => Adopt(AclFile.Parse(SettingsLoader.ReadLines(AclFilePath), AclFilePath, users));

    /// <summary>Replaces the file, or throws and leaves it as it was.</summary>
    public void SaveAclFile()
    {
        byte[] text = AclFile.Format(users.All.Values);
        string path = AclFilePath;
        path = File.Exists(path) ? File.ResolveLinkTarget(path, returnFinalTarget: true)?.FullName ?? path : path;
        using var file = new ReplacementFile(path, isSecret: true);
        file.Stream.Write(text);
        file.Commit();
    }

    /// <summary>The <c>user</c> lines for CONFIG REWRITE, given the users that included files define.</summary>
    public IEnumerable<string> ConfigLines(IReadOnlySet<string> included)
    {
        if (HasAclFile)
        {
            return [];
        }

        // Without a line of its own, the default user goes on following requirepass when someone edits that.
        string implied = included.Contains(User.DefaultName) ? "" : users.WithRequirePass(User.Open).Line;

        // An included file is never edited, so a user deleted from it is overridden by one who cannot sign in.
        IEnumerable<User> deleted = included.Where(name => users.Find(name) is null).Select(name =>
            users.Build(name, []));
        return users.All.Values.Concat(deleted).Select(user => user.Line).Where(line => line != implied)
            .Select(line => string.Join(' ', line.Split(' ').Select(QuoteForConfig)));
    }

    private static string QuoteForConfig(string word) =>
        word is ['#', _, ..] && word.Skip(1).All(char.IsAsciiHexDigit)
            ? word
            : ConfigText.Quote(Encoding.Latin1.GetBytes(word));

    [LoggerMessage(LogLevel.Warning, "'requirepass' has no effect, because the default user has rules of its own")]
    private static partial void RequirePassIgnored(ILogger logger);

    private ImmutableSortedDictionary<string, User> FromStatements(ConfigStatement[] statements)
    {
        ImmutableSortedDictionary<string, User>.Builder found = UserDirectory.None.ToBuilder();
        HashSet<(string File, string Name)> seen = [];
        foreach (ConfigStatement statement in statements)
        {
            string name = statement.Words[0];
            try
            {
                User user = seen.Add((statement.File, name))
                    ? users.Build(name, statement.Words.Skip(1))
                    : throw statement.Wrong($"Duplicate user '{RuleText.ToUnicode(name)}' found");

                // A flag overrides a file, here as for any directive.
                bool isOverridden = name == User.DefaultName && settings.RequirePass.Length > 0
                    && !settings.RequirePass.SequenceEqual(statement.RequirePass);
                found[name] = isOverridden ? users.WithRequirePass(user) : user;
            }
            catch (AclRuleException error)
            {
                throw statement.Wrong(error.WithoutSecrets);
            }
        }

        return found.ToImmutable();
    }

    private void Adopt(ImmutableSortedDictionary<string, User> found)
    {
        users.Replace(
            found.ContainsKey(User.DefaultName) ? found : found.Add(User.DefaultName,
                users.WithRequirePass(User.Open)));
        if (settings.RequirePass.Length > 0 && !users.Default.HasPassword(RuleText.Digest(settings.RequirePass)))
        {
            RequirePassIgnored(log);
        }
    }
}
