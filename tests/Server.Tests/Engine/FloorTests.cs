using System.Text.RegularExpressions;
using RespLru.Tests.Support;

namespace RespLru.Tests.Engine;

/// <summary>Holds the folders of src/Server to the floors that docs/architecture.md describes.</summary>
public sealed partial class FloorTests
{
    /// <summary>Lowest first. A folder that is not named here is a feature.</summary>
    private static readonly string[][] Floors =
        [["Protocol", "Configuration", "Lua"], ["Engine"], ["Network"], [], ["Commands"], ["Hosting"], ["Api"]];

    private static readonly Dictionary<string, string> CodeByFolder = Directory
        .GetDirectories(Repository.PathOf("src/Server"))
        .Where(folder => Path.GetFileName(folder) is not ("bin" or "obj"))
        .ToDictionary(folder => Path.GetFileName(folder), ReadCode);

    private static readonly ILookup<string, string> Uses =
        (from user in CodeByFolder.Keys
         from used in CodeByFolder.Keys
         where user != used && Mentions(CodeByFolder[user], used)
         select (user, used)).ToLookup(pair => pair.user, pair => pair.used);

    [Fact]
    public void No_folder_uses_one_above_it() => Assert.Empty(
        from user in Uses
        from used in user
        where FloorOf(used) > FloorOf(user.Key)
        select $"{user.Key} uses {used}");

    [Fact]
    public void No_folders_use_each_other_round_a_circle() =>
        Assert.DoesNotContain(CodeByFolder.Keys, folder => Reach(folder, []).Contains(folder));

    [Fact]
    public void The_language_knows_nothing_of_the_server() => Assert.Empty(Uses["Lua"]);

    [Fact]
    public void Handlers_know_nothing_of_sockets() => Assert.DoesNotContain("Network", Uses["Commands"]);

    [Fact]
    public void Each_folder_has_its_own_namespace() => Assert.Empty(
        from folder in CodeByFolder
        from declared in Namespace().Matches(folder.Value)
        where declared.Groups[1].Value != (folder.Key == "Api" ? "" : folder.Key)
        select $"{declared} in {folder.Key}");

    [Theory]
    [InlineData("using RespLru.Network;", "Network")]
    [InlineData("using static RespLru.Engine.KeySpec;", "Engine")]
    [InlineData("Network.Connection c;", "Network")]
    [InlineData("typeof(RespLruServer)", "Api")]
    public void A_use_is_seen_however_it_is_written(string code, string folder) =>
        Assert.Equal([folder], CodeByFolder.Keys.Where(other => Mentions(code, other)));

    private static int FloorOf(string folder) =>
        Array.FindIndex(Floors, floor => floor.Contains(folder)) is >= 0 and int named
            ? named
            : Array.FindIndex(Floors, floor => floor.Length == 0);

    private static HashSet<string> Reach(string folder, HashSet<string> reached)
    {
        foreach (string used in Uses[folder].Where(reached.Add))
        {
            Reach(used, reached);
        }

        return reached;
    }

    private static string ReadCode(string folder) => CommentOrString().Replace(
        string.Concat(Directory.GetFiles(folder, "*.cs", SearchOption.AllDirectories).Select(File.ReadAllText)), "");

    private static bool Mentions(string code, string folder)
    {
        HashSet<string> types = [.. TypeName().Matches(CodeByFolder[folder]).Select(type => type.Groups[1].Value)];

        // The public types are in the root namespace, so they need no using line.
        return folder == "Api"
            ? UsedAsType().Matches(code).Any(name => types.Contains(name.Groups["type"].Value))
            : code.Contains($"RespLru.{folder};", StringComparison.Ordinal)
                || code.Contains($"RespLru.{folder}.", StringComparison.Ordinal)
                || Qualified().Matches(code).Any(
                    name => name.Groups[1].Value == folder && types.Contains(name.Groups[2].Value));
    }

    [GeneratedRegex(@"(new |typeof\(|<)(?<type>[A-Z]\w+)|(?<![\w.])(?<type>[A-Z]\w+)(\?? (?!is |or |and )[a-z_]|\.Parse\()")]
    private static partial Regex UsedAsType();

    [GeneratedRegex("""//.*|'\\?.'|"(?:[^"\\\n]|\\.)*"|^\s*\[.*\]$""", RegexOptions.Multiline)]
    private static partial Regex CommentOrString();

    [GeneratedRegex(@"^namespace RespLru\.?(\w*)", RegexOptions.Multiline)]
    private static partial Regex Namespace();

    [GeneratedRegex(@"^[a-z][a-z ]* (?:class|struct|enum|interface|record) ([A-Z]\w*)", RegexOptions.Multiline)]
    private static partial Regex TypeName();

    [GeneratedRegex(@"(?<![\w.])([A-Z]\w+)\.([A-Z]\w+)")]
    private static partial Regex Qualified();
}
