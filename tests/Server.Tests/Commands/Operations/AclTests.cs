using RespLru.Tests.Support;

namespace RespLru.Tests.Commands.Operations;

public sealed class AclTests : ServerTest
{
    private const string DigestOfAbc = "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad";

    [Fact]
    public void The_default_user_is_the_only_one()
    {
        Client.Expect("ACL WHOAMI", "'default'");
        Client.Expect("ACL USERS", "['default']");
        Client.Expect("ACL LIST", "['user default on nopass sanitize-payload ~* &* +@all']");
        Client.Expect("ACL GETUSER ann", "nil");
    }

    [Fact]
    public void A_password_shows_only_as_its_digest()
    {
        Client.UseResp3().Run("CONFIG SET requirepass abc");
        Client.Expect("ACL LIST", $"['user default on sanitize-payload #{DigestOfAbc} ~* &* +@all']");
        Client.Expect(
            "ACL GETUSER default",
            $"{{'flags': ~['on', 'sanitize-payload'], 'passwords': ['{DigestOfAbc}'], 'commands': '+@all', "
                + "'keys': '~*', 'channels': '&*', 'selectors': []}");
    }

    [Fact]
    public void Categories_list_their_commands()
    {
        Assert.Equal(23, Client.Call("ACL CAT").Items.Count);
        Client.ExpectSorted("ACL CAT Transaction", "['discard', 'exec', 'multi', 'unwatch', 'watch']");
        Client.Expect("ACL CAT odd", "-ERR Unknown category 'odd'");
    }

    [Fact]
    public void A_made_up_password_has_the_bits_asked_for()
    {
        Assert.Matches("^[0-9a-f]{64}$", Client.Call("ACL GENPASS").Text);
        Assert.Matches("^[0-9a-f]{2}$", Client.Call("ACL GENPASS 5").Text);
        Client.ExpectError("ACL GENPASS 4097", "ERR ACL GENPASS argument must be the number of bits");
    }
}
