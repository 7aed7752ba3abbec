using System.Collections.Immutable;
using System.Text;
using System.Text.Unicode;
using RespLru.Configuration;

namespace RespLru.Security;

/// <summary>The text of an <c>aclfile</c>: a user on each line, with spaces between the words and no quoting.</summary>
internal static class AclFile
{
    private const int MaxProblemsShown = 10;

    /// <summary>The users that a file defines.</summary>
    /// <param name="lines">Its lines, in UTF-8.</param>
    /// <param name="name">What messages call it.</param>
    /// <param name="users">Makes each user, and is not changed.</param>
    /// <exception cref="ConfigurationException">It names the wrong lines, but no password.</exception>
    public static ImmutableSortedDictionary<string, User> Parse(List<byte[]> lines, string name, UserDirectory users)
    {
        ImmutableSortedDictionary<string, User>.Builder found = UserDirectory.None.ToBuilder();
        List<string> problems = [];
        for (int index = 0; index < lines.Count && problems.Count < MaxProblemsShown; index++)
        {
            try
            {
                if (ParseLine(lines[index], users) is { } user && !found.TryAdd(user.Name, user))
                {
                    throw new AclRuleException($"Duplicate user '{RuleText.ToUnicode(user.Name)}' found");
                }
            }
            catch (AclRuleException error)
            {
                problems.Add($"{name}:{index + 1}: {error.WithoutSecrets}.");
            }
        }

        return problems.Count == 0 ? found.ToImmutable() : throw new ConfigurationException(string.Join(' ', problems));
    }

    /// <exception cref="ConfigurationException">A user could not be read back.</exception>
    public static byte[] Format(IEnumerable<User> users)
    {
        var text = new MemoryStream();
        foreach (User user in users)
        {
            byte[] line = Encoding.Latin1.GetBytes(user.Line + "\n");
            text.Write(TextProblem(line) is { } problem
                ? throw new ConfigurationException($"the line of user '{RuleText.ToUnicode(user.Name)}' {problem}")
                : line);
        }

        return text.Length <= ConfigText.MaxFileBytes
            ? text.ToArray()
            : throw new ConfigurationException($"the users take more than {ConfigText.MaxFileBytes >> 20} MB");
    }

    private static User? ParseLine(byte[] line, UserDirectory users) =>
        RuleText.Split(Encoding.Latin1.GetString(line)) switch
        {
            [] or [['#', ..], ..] => null,
            _ when TextProblem(line) is { } problem => throw new AclRuleException($"The line {problem}"),
            [string keyword, string name, .. var rules] when RuleText.ToLower(keyword) == ConfigStatement.User =>
                users.Build(name, rules),
            _ => throw new AclRuleException("The line should start with user keyword followed by the username"),
        };

    // Either would quietly give a name, a password or a pattern other than the one that its author sees.
    private static string? TextProblem(ReadOnlySpan<byte> line) =>
        !Utf8.IsValid(line) ? "is not UTF-8"
        : line.IndexOf("\u00A0"u8) >= 0 ? "holds a no-break space"
        : null;
}
