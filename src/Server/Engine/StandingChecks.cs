using System.Runtime.CompilerServices;
using RespLru.Configuration;
using RespLru.Storage;

namespace RespLru.Engine;

/// <summary>The checks of <see cref="Admission"/> that every server has at all times.</summary>
internal sealed class StandingChecks(ServerSettings settings, Evictor evictor)
{
    private const CallKinds Direct = CallKinds.Sent | CallKinds.Embedded;

    public IAdmissionCheck[] All =>
    [
        new AdmissionCheck(AdmissionStage.Form, Direct | CallKinds.Replayed, CheckForm),
        new AdmissionCheck(AdmissionStage.Authentication, CallKinds.Sent, CheckAuthentication),
        new AdmissionCheck(AdmissionStage.Setting, Direct, CheckTransaction),

        // Not for queued commands, since a transaction that has begun must finish. Scripts have a rule of their own.
        new AdmissionCheck(AdmissionStage.Memory, Direct, CheckMemory),
        new AdmissionCheck(AdmissionStage.Session, CallKinds.Sent, CheckSubscriber),
    ];

    /// <summary>One quick test that the usual command passes, which saves running <see cref="All"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool SurelyPass(CommandContext context)
    {
        (Client client, Command command) = (context.Client, context.Command);
        return command.Accepts(context.Count) && client.IsAuthenticated && !client.IsSubscriber
            && client.Transaction is null && !command.Has(CommandTraits.Debug | CommandTraits.TestOnly)
            && !(command.Has(CommandTraits.DenyOom | CommandTraits.RunsScript) && evictor.IsOutOfMemory);
    }

    private static Verdict CheckAuthentication(CommandContext context) =>
        context.Client.NeedsAuth && !context.Command.Has(CommandTraits.NoAuth)
            ? "NOAUTH Authentication required."
            : null;

    private static Verdict CheckTransaction(CommandContext context) =>
        context.Client.Transaction is not null && context.Command.Has(CommandTraits.NoMulti)
            ? "ERR Command not allowed inside a transaction"
            : null;

    private static Verdict CheckSubscriber(CommandContext context) =>
        context.Client.IsSubscriber && !context.Reply.IsResp3 && !context.Command.Has(CommandTraits.AllowSubscribed)
            ? $"ERR Can't execute '{context.Command.Name}': only (P|S)SUBSCRIBE / (P|S)UNSUBSCRIBE / PING / QUIT / "
                + "RESET are allowed in this context"
            : null;

    private Verdict CheckForm(CommandContext context)
    {
        Command command = context.Command;
        if (!command.IsOffered(settings) && !context.Client.IsReplay)
        {
            return Errors.UnknownCommandText(context.Request);
        }

        if (!command.Accepts(context.Count))
        {
            return Errors.WrongArityText(command);
        }

        return command.Has(CommandTraits.Debug) && !context.Client.Has(settings.EnableDebugCommand)
            ? "ERR DEBUG command not allowed. If the enable-debug-command option is set to \"local\", you can run it "
                + "from a local connection, otherwise you need to set this option in the configuration file, and then "
                + "restart the server."
            : null;
    }

    // To Redis, queueing any command takes memory.
    private Verdict CheckMemory(CommandContext context) =>
        evictor.IsOutOfMemory
        && (context.Has(CommandTraits.DenyOom)
            || (context.Client.Transaction is not null && !context.Command.Has(CommandTraits.EndsTransaction)))
            ? Errors.OutOfMemoryText
            : null;
}
