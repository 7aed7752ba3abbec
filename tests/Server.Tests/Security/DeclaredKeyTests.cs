using RespLru.Engine;
using RespLru.Storage;
using RespLru.Tests.Differential;
using RespLru.Tests.Support;
using RespLru.Tests.Support.Differential;

namespace RespLru.Tests.Security;

/// <summary>
/// Permissions are only as good as the declarations, so no command may change a key behind their back.
/// </summary>
public sealed class DeclaredKeyTests : ServerTest
{
    private const int TemplatesPerFamily = 300;

    [Fact]
    public void A_user_who_may_only_read_keys_changes_none()
    {
        Client.Run("ACL SETUSER reader on nopass +@all -@admin -@connection -@transaction -@pubsub %R~*");
        RespClient reader = Connect();
        reader.Run("AUTH reader x");
        Watcher watcher = Server.Thread.Invoke(parts =>
        {
            var listener = new Watcher(parts.Dispatcher);
            parts.Keyspace.AddListener(listener);
            return listener;
        });

        foreach (CommandGenerator generator in DifferentialTests.AllGenerators)
        {
            var source = new CommandSource([generator], new Version(int.MaxValue, 0), seed: 2);
            for (int i = 0; i < TemplatesPerFamily; i++)
            {
                foreach (object[] words in source.Next().Select(command => (object[])[.. command.Words]))
                {
                    reader.CallWith(words);
                    Client.CallWith(words);
                }
            }
        }

        // As in Redis, a reader may store the count that PFCOUNT works out, and may join a stream's group.
        Assert.Empty(Server.Thread.Invoke(_ => watcher.Changes.Except(["pfcount", "xreadgroup"]).ToList()));
        Assert.NotEqual("0", Client.Info("acl_access_denied_key"));
    }

    private sealed class Watcher(Dispatcher dispatcher) : IKeyListener
    {
        public List<string> Changes { get; } = [];

        public void OnKeyEvent(Database database, ReadOnlySpan<byte> key, KeyEvent keyEvent)
        {
            if (dispatcher.CurrentClient is { User.Name: "reader" } client
                && keyEvent != KeyEvent.Miss && keyEvent != KeyEvent.Expired && keyEvent != KeyEvent.MembersExpired)
            {
                Changes.Add(client.Context.Command.Name);
            }
        }

        public void OnFlushing(Database? database)
        {
        }

        public void OnSwapping(Database first, Database second)
        {
        }
    }
}
