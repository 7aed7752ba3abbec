using System.Text;
using RespLru.Engine;

namespace RespLru.Security;

/// <summary>Signs clients in, for AUTH and HELLO.</summary>
internal sealed class Authenticator(UserDirectory users, AclLog log)
{
    public bool DefaultUserNeedsNoPassword => users.Default.NeedsNoPassword;

    /// <exception cref="CommandException">The pair is wrong. The client stays who it was.</exception>
    public void SignIn(CommandContext context, ReadOnlySpan<byte> name, ReadOnlySpan<byte> password)
    {
        // The digest comes first, so that the time taken does not tell whether the user exists.
        string digest = RuleText.Digest(password);
        if (users.Find(Encoding.Latin1.GetString(name)) is not { IsEnabled: true } user
            || !(user.NeedsNoPassword || user.HasPassword(digest)))
        {
            log.Add(context.Client, DenialReason.Auth, context.Command.Title, AclLog.Cut(name));
            throw new CommandException("WRONGPASS invalid username-password pair or user is disabled.");
        }

        // The hosting program is no user, and stays free to do anything.
        if (context.Client.Role == ClientRole.Connection)
        {
            context.Client.User = user;
            context.Client.IsAuthenticated = true;
        }
    }
}
