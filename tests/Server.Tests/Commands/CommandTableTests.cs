using RespLru.Tests.Support;

namespace RespLru.Tests.Commands;

public sealed class CommandTableTests : ServerTest
{
    /// <summary>The commands whose declaration changed between Redis 7.0 and 7.4.</summary>
    private static readonly string[] ChangedSince70 =
    [
        "blmove", "blpop", "brpop", "brpoplpush", "bzpopmax", "bzpopmin", "cluster|shards", "cluster|slots",
        "command|getkeys", "command|getkeysandflags", "sinterstore", "wait", "zrank", "zrevrank",
    ];

    /// <summary>Those whose flags changed in Redis 8, where we keep the ones that we released.</summary>
    private static readonly string[] ChangedIn8 =
    [
        "hexpire", "hpexpire", "hexpireat", "hpexpireat", "subscribe", "psubscribe", "ssubscribe", "eval", "eval_ro",
        "evalsha", "evalsha_ro", "fcall", "fcall_ro", "cluster|info", "cluster|links", "cluster|myid",
        "cluster|myshardid", "cluster|nodes", "cluster|keyslot", "cluster|count-failure-reports", "cluster|replicas",
        "cluster|slaves",
    ];

    [Fact]
    public void Every_command_is_declared_as_redis_declares_it()
    {
        using var redis = ServerProcess.StartRedis();
        using RespClient theirs = redis.Connect();
        var version = Version.Parse(theirs.Info("redis_version"));
        string[] skipped = version < new Version(7, 4) ? ChangedSince70 : version.Major >= 8 ? ChangedIn8 : [];
        string[] differences =
        [
            .. from name in Client.Call("COMMAND LIST").Texts.Except(skipped)
               let expected = theirs.CallWith("COMMAND", "INFO", name)[0]
               where !expected.IsNull
               let actual = Client.CallWith("COMMAND", "INFO", name)[0]
               where Declaration(actual) != Declaration(expected)
               select $"\nRedis: {Declaration(expected)}\nours:  {Declaration(actual)}",
        ];
        Assert.True(differences.Length == 0, string.Concat(differences));
    }

    [Fact]
    public void Every_command_names_the_version_of_redis_that_brought_it()
    {
        using var redis = ServerProcess.StartRedis();
        using RespClient theirs = redis.Connect();

        // Redis 7.0 dates CLIENT PAUSE by a release candidate.
        Assert.Empty(
            from command in Declared
            where !command.Name.EndsWith("|help", StringComparison.Ordinal) && command.Name != "client|pause"
            let docs = theirs.CallWith("COMMAND", "DOCS", command.Name)
            where docs.Items.Count > 0 && docs[1]["since"].Text != command.Since
            select $"{command.Name} came in {docs[1]["since"]}, not {command.Since}");
    }

    /// <summary>The name, arity, flags, key positions and categories, and the distinct uses of its keys.</summary>
    private static string Declaration(RespReply info) => string.Join(
        ' ',
        info.Items.Take(7).Concat(info[8].Items.Select(spec => spec["flags"]).DistinctBy(flags => flags.ToString())));
}
