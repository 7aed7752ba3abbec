using System.Text;
using RespLru.Configuration;
using RespLru.Hosting;
using RespLru.Tests.Support;

namespace RespLru.Tests.Security;

/// <summary>Users in an ACL file and in a config file.</summary>
public sealed class UserStorageTests : ServerTest
{
    private const string TwoUsers = "# The team\nuser ann on >sécret ~é:* +get (~b +set)\n\n  USER\tbob off\n";

    private readonly TemporaryFolder _folder = new();
    private readonly List<ServerThread> _threads = [];

    public override async ValueTask DisposeAsync()
    {
        await Task.WhenAll(_threads.Select(thread => thread.StopAsync()));
        await base.DisposeAsync();
        _folder.Dispose();
    }

    [Theory]
    [InlineData("utf-8", "\n")]
    [InlineData("utf-8", "\r\n")]
    [InlineData("utf-16", "\r\n")]
    public async Task An_ACL_file_reads_the_same_however_it_was_saved(string encoding, string lineEnd)
    {
        File.WriteAllText(_folder.PathOf("users.acl"), TwoUsers.ReplaceLineEndings(lineEnd),
            Encoding.GetEncoding(encoding));
        await StartServerAsync($"dir {_folder.Path}", "aclfile users.acl");

        Client.Expect("ACL USERS", "['ann', 'bob', 'default']");
        Client.Run("AUTH ann sécret", "GET é:1", "SET b 1");
    }

    [Fact]
    public async Task A_stored_ACL_file_loads_and_is_saved_as_it_was()
    {
        string stored = File.ReadAllText(Repository.PathOf("tests/Server.Tests/Security/users.acl"));
        string path = _folder.Write("users.acl", stored);
        await StartServerAsync($"aclfile {path}");
        File.Delete(path);

        Client.Run("ACL SAVE", "AUTH ann abc", "GET cache:1");

        Assert.Equal(stored.ReplaceLineEndings("\n"), File.ReadAllText(path));
    }

    [Theory]
    [InlineData("user ann on secret", ":2: Syntax error (rule 2 after the user's name).")]
    [InlineData("user ann >secret +gte", ":2: Error in applying operation '+gte': Unknown command")]
    [InlineData("user bob", ":2: Duplicate user 'bob' found.")]
    [InlineData("ann on >secret", ":2: The line should start with user keyword")]
    [InlineData("user ann (+get >secret", ":2: Unmatched parenthesis")]
    [InlineData("user ann >secret\u00E9", ":2: The line is not UTF-8.")]
    [InlineData("user ann >secret\u00C2\u00A0on", ":2: The line holds a no-break space.")]
    public async Task A_wrong_ACL_file_names_the_line_and_changes_nothing(string line, string message)
    {
        string path = _folder.Write("users.acl", "user carl");
        await StartServerAsync($"aclfile {path}");
        File.WriteAllText(path, $"user bob\n{line}\n", Encoding.Latin1);

        string error = Client.Call("ACL LOAD").Text;

        Assert.Contains(path + message, error);
        Assert.DoesNotContain("secret", error);
        Client.Expect("ACL USERS", "['carl', 'default']");
        Assert.Contains(
            message, (await Assert.ThrowsAsync<ArgumentException>(() => StartServerAsync($"aclfile {path}"))).Message);
    }

    [Fact]
    public async Task Loading_closes_only_the_clients_of_users_who_are_gone()
    {
        string path = _folder.Write("users.acl", "user ann on nopass +ping\nuser bob on nopass +ping");
        await StartServerAsync($"aclfile {path}");
        (RespClient ann, RespClient bob) = (Connect(), Connect());
        ann.Run("AUTH ann x");
        bob.Run("AUTH bob x");

        _folder.Write("users.acl", "user ann on nopass +echo");
        Client.Run("ACL LOAD");

        ann.ExpectError("PING", "NOPERM");
        bob.ExpectClosed();
    }

    [Fact]
    public async Task A_file_that_could_not_be_read_back_is_not_saved()
    {
        Client.ExpectError("ACL SAVE", "ERR This Redis instance is not configured to use an ACL file");
        string path = _folder.Write("users.acl", "user ann");
        await StartServerAsync($"aclfile {path}");
        Client.Run(@"ACL SETUSER ann ""~\xff*""");

        Assert.Contains("the line of user 'ann' is not UTF-8", Client.Call("ACL SAVE").Text);
        Assert.Equal("user ann", File.ReadAllText(path));
    }

    [Fact]
    public async Task An_ACL_file_without_the_default_user_leaves_it_the_required_password()
    {
        await StartServerAsync($"aclfile {_folder.Write("users.acl", "user ann")}", "requirepass secret");

        Client.ExpectError("PING", "NOAUTH");
        Client.Run("AUTH secret", "ACL LOAD");
        Connect().ExpectError("PING", "NOAUTH");
    }

    [Theory]
    [InlineData("user default on \">two words\" ~* &* +@all", "", "two words")]
    [InlineData("user default on >line ~* &* +@all\nrequirepass file", "", "line")]
    [InlineData("user default on nopass ~* &* +@all", "flag", "flag")]
    public async Task A_user_line_overrides_its_files_password_but_not_a_flags(string text, string flag,
        string password)
    {
        _folder.Write("redis.conf", text);
        using RespClient client = await StartFromConfigAsync(flag);

        client.ExpectError("PING", "NOAUTH");
        client.ExpectError("AUTH file", "WRONGPASS");
        client.Expect($"AUTH '{password}'", "OK");
    }

    [Theory]
    [InlineData("user ann\nuser ann", "redis.conf:2: user: Duplicate user 'ann' found")]
    [InlineData("port 0\nuser ann secret", "redis.conf:2: user: Syntax error")]
    [InlineData("user ann\naclfile users.acl", "but not from both")]
    [InlineData("aclfile missing.acl", "missing.acl: no such file")]
    [InlineData("rename-command gte secret", "redis.conf:1: rename-command: no such command")]
    [InlineData("rename-command get SET", "a command already has the new name")]
    [InlineData("rename-command get", "takes a command and its new name")]
    public async Task A_wrong_line_stops_the_start(string text, string message)
    {
        _folder.Write("redis.conf", text);

        string error = (await Assert.ThrowsAsync<ConfigurationException>(() => StartFromConfigAsync())).Message;

        Assert.Contains(message, error);
        Assert.DoesNotContain("secret", error);
    }

    [Fact]
    public async Task A_rewritten_config_file_gives_the_same_users()
    {
        string included = _folder.Write("more.conf", "user carl on nopass\nuser dora on nopass");
        string path = _folder.Write(
            "redis.conf", $"user ann on >secret\nuser bob\nrename-command keys \"\"\ninclude '{included}'");
        using RespClient before = await StartFromConfigAsync();
        before.Run("ACL DELUSER bob dora", @"ACL SETUSER ann ""~a'\""\xff#"" (+get ~b)", "ACL SETUSER carl +ping");
        before.Run("CONFIG REWRITE", "CONFIG REWRITE");

        using RespClient after = await StartFromConfigAsync();

        // A user who is deleted but still stands in an included file comes back unable to sign in.
        before.Run("ACL SETUSER dora");
        Assert.Equal(before.Call("ACL LIST").ToString(), after.Call("ACL LIST").ToString());
        after.ExpectError("KEYS *", "ERR unknown command");
        Assert.DoesNotContain("secret", File.ReadAllText(path));
        Assert.DoesNotContain("user default", File.ReadAllText(path));
    }

    private async Task<RespClient> StartFromConfigAsync(string requirePassFlag = "")
    {
        ServerSettings settings = new() { ConfigFile = _folder.PathOf("redis.conf") };
        var loader = new SettingsLoader(settings);
        loader.LoadFile(settings.ConfigFile);
        (settings.Port, settings.Bind, settings.Dir) = (0, ["127.0.0.1"], _folder.Path);
        if (requirePassFlag.Length > 0)
        {
            loader.Apply("requirepass", [Encoding.UTF8.GetBytes(requirePassFlag)]);
        }

        _threads.Add(await ServerThread.StartAsync(new StartOptions(settings) { PickFreePort = true }));
        return new RespClient(_threads[^1].EndPoints[0]);
    }
}
