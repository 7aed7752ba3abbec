using System.Collections.Immutable;
using System.Text;
using RespLru.Configuration;
using RespLru.Engine;
using RespLru.PubSub;

namespace RespLru.Security;

/// <summary>A server's users. Whenever they change, it brings the connected clients into line.</summary>
internal sealed class UserDirectory
{
    private readonly ServerSettings _settings;
    private readonly CommandTable _commands;
    private readonly ClientList _clients;
    private readonly Subscriptions _subscriptions;
    private readonly PermissionCheck _check;
    private byte[] _appliedRequirePass;

    public UserDirectory(
        ServerSettings settings, CommandTable commands, ClientList clients, Subscriptions subscriptions,
        PermissionCheck check, ServerEvents events)
    {
        (_settings, _commands, _clients, _subscriptions, _check) = (settings, commands, clients, subscriptions, check);
        _appliedRequirePass = settings.RequirePass;
        All = None.Add(User.DefaultName, WithRequirePass(User.Open));
        clients.DefaultUser = Default;
        events.SettingsChanged += ApplyRequirePass;
    }

    /// <summary>What a set of users is built up from.</summary>
    public static ImmutableSortedDictionary<string, User> None { get; } =
        ImmutableSortedDictionary.Create<string, User>(StringComparer.Ordinal);

    /// <summary>
    /// Every user, by name. It never changes, so keeping it is a snapshot, which <see cref="Replace"/> puts back on
    /// this server or on any other.
    /// </summary>
    public ImmutableSortedDictionary<string, User> All { get; private set; }

    public User Default => All[User.DefaultName];

    public User? Find(string name) => All.GetValueOrDefault(name);

    /// <summary>Makes a user from rules, without adding it.</summary>
    /// <exception cref="AclRuleException">The name or a rule is wrong.</exception>
    public User Build(string name, IEnumerable<string> rules, User? start = null) =>
        new UserBuilder(_commands, _settings.NewUsersHaveAllChannels, name, start).Build(rules);

    /// <summary>The default user with <c>requirepass</c> as its one password, or with none if that is empty.</summary>
    public User WithRequirePass(User user) =>
        _settings.RequirePass.Length > 0
            ? Build(user.Name, ["resetpass", ">" + Encoding.Latin1.GetString(_settings.RequirePass)], user)
            : user.NeedsNoPassword ? user : Build(user.Name, ["nopass"], user);

    /// <summary>Creates a user, or adds rules to one.</summary>
    /// <exception cref="AclRuleException">The name or a rule is wrong, and nothing has changed.</exception>
    public void Set(string name, IEnumerable<string> rules) =>
        Replace(All.SetItem(name, Build(name, rules, Find(name))));

    /// <summary>
    /// Puts these users, who include the default one, in force. A client stays signed in by its user's name. It is
    /// closed if that user is gone, or may no longer listen to one of its subscriptions.
    /// </summary>
    public void Replace(ImmutableSortedDictionary<string, User> users)
    {
        if (users == All)
        {
            return;
        }

        All = users;
        _clients.DefaultUser = Default;
        _check.SetNeeded(users.Values.Any(user => user.IsRestricted));
        foreach (Client client in _clients.ToList())
        {
            if (client.User is { } old && Find(old.Name) is var user && user != old)
            {
                client.User = user ?? old;
                if (user is null || (client.IsSubscriber && !MayKeepSubscriptions(client, user)))
                {
                    client.Dismiss();
                }
            }
        }
    }

    private bool MayKeepSubscriptions(Client client, User user) => Enum.GetValues<SubscriptionKind>().All(kind =>
        _subscriptions[kind].TopicsOf(client)
            .All(topic => user.MayListenTo(topic.Name, isPattern: kind == SubscriptionKind.Pattern)));

    private void ApplyRequirePass()
    {
        if (!_settings.RequirePass.SequenceEqual(_appliedRequirePass))
        {
            _appliedRequirePass = _settings.RequirePass;
            Replace(All.SetItem(User.DefaultName, WithRequirePass(Default)));
        }
    }
}
