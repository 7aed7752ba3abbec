using System.Collections.Immutable;
using System.Text;
using RespLru.Configuration;
using RespLru.Hosting;
using RespLru.Protocol;
using RespLru.Security;

namespace RespLru.Stress.Fuzzing;

/// <summary>
/// Reads its input as an ACL file, and as arguments of ACL SETUSER. Any user that comes of it must judge requests, and
/// must be the same user when its line is read back.
/// </summary>
internal sealed class AclTarget : FuzzTarget
{
    private static readonly string[] Files =
    [
        "user default on nopass sanitize-payload ~* &* +@all\n# a comment\nuser off off reset\n",
        "user ann on >one >two <one ~cache:* %R~[a-c]?\\* %W~w &news.* +@read -keys +select|0 +config|get\n",
        $"user bob #{new string('a', 64)} !{new string('a', 64)} (+get ~a) ( %RW~b &c allcommands -@slow )\n",
        "user é resetpass allkeys resetkeys allchannels resetchannels nocommands clearselectors \"(+set ~k)\"\n",
    ];

    private static readonly Request[] Requests =
    [
        .. ((string[])["get cache:1", "select 0", "zunionstore w 2 a b", "psubscribe news.*", "config get x"])
            .Select(line => Request.From([.. line.Split(' ').Select(Encoding.ASCII.GetBytes)])),
    ];

    // It is never started, and lends only its commands and settings.
    private readonly ServerParts _parts = new(new StartOptions(new ServerSettings()), static () => { });
    private readonly byte[][] _corpus = [.. Files.SelectMany(TextForms.Of)];

    public override byte[] NextInput(Random random) => Mutator.Mutate(random, _corpus);

    public override bool Accepts(byte[] input) => AcceptsAsFile(input) | AcceptsAsArguments(input);

    public override void Dispose()
    {
        _parts.Dispose();
        base.Dispose();
    }

    private bool AcceptsAsFile(byte[] input)
    {
        ImmutableSortedDictionary<string, User> users;
        try
        {
            users = ReadFile(input);
        }
        catch (Exception error) when (error is ConfigurationException or InvalidDataException)
        {
            return false;
        }

        foreach (User user in users.Values)
        {
            RequireSame(user, ReadFile(AclFile.Format([user]))[user.Name]);
        }

        return true;
    }

    private bool AcceptsAsArguments(byte[] input)
    {
        List<byte[]> words = [];
        if (!ArgumentSplitter.TrySplit(input, words) || words.Count < 2)
        {
            return false;
        }

        User user;
        try
        {
            string[] texts = [.. words.Select(Encoding.Latin1.GetString)];
            user = _parts.Users.Build(texts[1], texts[2..]);
        }
        catch (AclRuleException)
        {
            return false;
        }

        RequireSame(user, _parts.Users.Build(user.Name, RuleText.Split(user.Line).Skip(2)));
        return true;
    }

    private ImmutableSortedDictionary<string, User> ReadFile(byte[] bytes) =>
        AclFile.Parse(ConfigText.ReadLines(new MemoryStream(bytes), out _), "fuzz.acl", _parts.Users);

    private void RequireSame(User user, User readBack)
    {
        if (user.Line != readBack.Line || !Verdicts(user).SequenceEqual(Verdicts(readBack)))
        {
            throw new FindException($"{user.Line} was read back as another user: {readBack.Line}");
        }
    }

    private IEnumerable<Denial> Verdicts(User user) =>
        Requests.Select(request => user.Judge(_parts.Commands.Find(request)!, request));
}
