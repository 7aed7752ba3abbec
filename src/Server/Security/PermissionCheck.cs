using RespLru.Engine;

namespace RespLru.Security;

/// <summary>Refuses a command that its user's rules do not allow, and logs that.</summary>
/// <remarks>It is in the list of checks only while some user is restricted.</remarks>
internal sealed class PermissionCheck(Admission admission, Dispatcher dispatcher, AclLog log) : IAdmissionCheck
{
    private bool _isNeeded;

    public AdmissionStage Stage => AdmissionStage.Permissions;

    public CallKinds AppliesTo => CallKinds.Sent | CallKinds.Queued | CallKinds.Scripted;

    public static string CommandDenied(User user, Command command) =>
        $"User {user.Name} has no permissions to run the '{command.Name}' command";

    public void SetNeeded(bool isNeeded)
    {
        _isNeeded = isNeeded;
        if (isNeeded)
        {
            admission.Enable(this);
        }
        else
        {
            // A transaction that deletes its own user must stay bound by that user's rules to its end.
            dispatcher.AfterCommand(() => admission.Enable(this, _isNeeded));
        }
    }

    public Verdict Check(CommandContext context) =>
        context.Client.Sender.User is User { IsRestricted: true } user
        && user.Judge(context.Command, context.Request) is { IsNone: false } denial
            ? Refuse(context, user, denial)
            : null;

    private string Refuse(CommandContext context, User user, Denial denial)
    {
        (Client client, Command command) = (context.Client, context.Command);
        string subject = denial.Reason == DenialReason.Command ? command.Name : AclLog.Cut(context[denial.Position]);
        log.Add(client, denial.Reason, subject, user.Name);

        // The reply does not name the key, which a script may have kept from its caller.
        (string now, string sinceQueued) = denial.Reason switch
        {
            DenialReason.Command => (CommandDenied(user, command), "execute the command or subcommand"),
            DenialReason.Key => ("No permissions to access a key", "touch the specified keys"),
            _ => ("No permissions to access a channel", "access one of the channels used as arguments"),
        };
        bool isInsideExec = client.LastCommand is { } sent && sent != command && sent.Has(CommandTraits.RunsQueue);
        return client.Role == ClientRole.Script ? "ERR ACL failure in script: " + now
            : isInsideExec
                ? "NOPERM ACLs rules changed between the moment the transaction was accumulated and the EXEC call. "
                    + "This command is no longer allowed for the following reason: no permission to " + sinceQueued
            : "NOPERM " + now;
    }
}
