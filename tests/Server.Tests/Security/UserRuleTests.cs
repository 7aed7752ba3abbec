using System.Text;
using RespLru.Security;
using RespLru.Tests.Support;
using RespLru.Text;

namespace RespLru.Tests.Security;

/// <summary>What ACL SETUSER accepts, and how the result is spelled.</summary>
public sealed class UserRuleTests : ServerTest
{
    private const string DigestOfAbc = "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad";
    private const string Off = "off sanitize-payload";

    [Theory]
    [InlineData("", $"{Off} resetchannels -@all")]
    [InlineData("ON NoPass AllKeys ALLCHANNELS allcommands", "on nopass sanitize-payload ~* &* +@all")]
    [InlineData("nopass >abc >abc >x <x", $"{Off} #{DigestOfAbc} resetchannels -@all")]
    [InlineData($">abc !{DigestOfAbc} skip-sanitize-payload", "off skip-sanitize-payload resetchannels -@all")]
    [InlineData("%R~a %W~a %r~B %W~c &x &x", $"{Off} ~a %R~B %W~c resetchannels &x -@all")]
    [InlineData("~a %R~* %W~*", $"{Off} ~* resetchannels -@all")]
    [InlineData("+GET +@list -get +xinfo|groups -xinfo", $"{Off} resetchannels -@all +@list -get -xinfo")]
    [InlineData("+get +@all -select +select|3", $"{Off} resetchannels +@all -select +select|3")]
    [InlineData("(+get ~a) '( &b )'",
        $"{Off} resetchannels -@all (~a resetchannels -@all +get) (resetchannels &b -@all)")]
    [InlineData("+debug|sleep +debug|jmap", $"{Off} resetchannels -@all +debug|sleep +debug|jmap")]
    [InlineData("on >abc ~a (+get) +set reset", $"{Off} resetchannels -@all")]
    public void Rules_are_listed_in_their_plainest_form(string rules, string listed)
    {
        Client.Run($"ACL SETUSER ann {rules}");

        Assert.Equal($"user ann {listed}", Client.Call("ACL LIST")[0].Text);
    }

    [Theory]
    [InlineData("sometimes", "Syntax error")]
    [InlineData("%X~a", "Syntax error")]
    [InlineData("~a b", "Syntax error")]
    [InlineData("+select|a b", "Syntax error")]
    [InlineData("(on)", "Syntax error")]
    [InlineData("+gte", "Unknown command or category name in ACL")]
    [InlineData("+@lists", "Unknown command or category name in ACL")]
    [InlineData("-select|0", "Unknown command or category name in ACL")]
    [InlineData("+object|size", "Unknown command or category name in ACL")]
    [InlineData("+object|freq|k", "Allowing first-arg of a subcommand is not supported")]
    [InlineData("<never", "The password you are trying to remove from the user does not exist")]
    [InlineData("#ABC", "The password hash must be exactly 64 characters")]
    [InlineData("&more", "Adding a pattern after the * pattern")]
    [InlineData("(~f(x) +get)", "A rule inside a selector cannot end with ')'")]
    public void A_wrong_rule_changes_nothing(string rule, string cause)
    {
        Client.ExpectError(
            $"ACL SETUSER ann on &* '{rule}'", $"ERR Error in ACL SETUSER modifier '{rule}': {cause}");

        Client.Expect("ACL USERS", "['default']");
    }

    [Fact]
    public void Names_and_selectors_must_be_fit_for_a_file()
    {
        Client.ExpectError("ACL SETUSER 'a b'", "ERR Usernames can't contain spaces");
        Client.ExpectError("ACL SETUSER ''", "ERR Usernames can't be empty");
        Client.Expect("ACL SETUSER a (+get ~k", "-ERR Unmatched parenthesis in acl selector starting at '(+get'.");
    }

    [Fact]
    public void A_user_is_described_with_its_selectors()
    {
        Client.Run("CONFIG SET acl-pubsub-default allchannels", "ACL SETUSER ann on >abc %R~r:* +@read (~w:* +set)");

        Client.UseResp3().Expect(
            "ACL GETUSER ann",
            $"{{'flags': ~['on', 'sanitize-payload'], 'passwords': ['{DigestOfAbc}'], 'commands': '-@all +@read', "
            + "'keys': '%R~r:*', 'channels': '&*', "
            + "'selectors': [{'commands': '-@all +set', 'keys': '~w:*', 'channels': '&*'}]}");
    }

    [Fact]
    public void The_shortcuts_of_a_pattern_agree_with_plain_glob_matching()
    {
        var random = new Random(1);
        for (int i = 0; i < 20_000; i++)
        {
            string pattern = random.GetString(@"aabb**?[]\^", random.Next(6));
            byte[] name = Encoding.Latin1.GetBytes(random.GetString("aabb*]", random.Next(5)));

            Assert.Equal(
                Glob.IsStrictMatch(Encoding.Latin1.GetBytes(pattern), name), new NamePattern(pattern).Matches(name));
        }
    }

    [Fact]
    public void Random_rules_allow_what_the_last_rule_about_each_command_says_and_survive_being_listed()
    {
        (string Target, string[] Covers)[] targets =
        [
            ("@all", ["GET k", "SET k v", "LLEN k", "OBJECT FREQ k", "OBJECT ENCODING k"]),
            ("@read", ["GET k", "LLEN k", "OBJECT FREQ k", "OBJECT ENCODING k"]),
            ("@string", ["GET k", "SET k v"]),
            ("get", ["GET k"]),
            ("object", ["OBJECT FREQ k", "OBJECT ENCODING k"]),
            ("object|freq", ["OBJECT FREQ k"]),
        ];
        var random = new Random(1);
        HashSet<string> allowed = [];
        Client.Run("ACL SETUSER ann ~*");
        for (int step = 0; step < 150; step++)
        {
            (string target, string[] covers) = targets[random.Next(targets.Length)];
            bool allows = random.Next(2) == 0;
            allowed = [.. allows ? allowed.Union(covers) : allowed.Except(covers)];
            Client.Run($"ACL SETUSER ann {(allows ? '+' : '-')}{target}");
            Client.Run($"ACL SETUSER copy reset {Client.Call("ACL LIST")[0].Text["user ann ".Length..]}");

            foreach (string user in (string[])["ann", "copy"])
            {
                Assert.Equal(
                    targets[0].Covers.Where(allowed.Contains),
                    targets[0].Covers.Where(line => Client.Call($"ACL DRYRUN {user} {line}").Text == "OK"));
            }
        }
    }
}
