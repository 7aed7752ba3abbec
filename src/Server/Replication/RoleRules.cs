using RespLru.Configuration;
using RespLru.Engine;

namespace RespLru.Replication;

/// <summary>What a replica refuses, and what a primary refuses for want of replicas.</summary>
internal sealed class RoleRules(ServerSettings settings, ReplicaList replicas, PrimaryLink link) : IAdmissionCheck
{
    public const string ReadOnlyError = "READONLY You can't write against a read only replica.";

    public AdmissionStage Stage => AdmissionStage.Role;

    public CallKinds AppliesTo => CallKinds.Sent | CallKinds.Embedded | CallKinds.Scripted;

    public bool HasAnyToApply => settings.Replication.Primary is not null || settings.Replication.NeedsGoodReplicas;

    /// <summary>Whether a request has a trait, and for EXEC whether all of its queue has.</summary>
    public static bool AllHave(CommandContext context, CommandTraits trait) =>
        context.Command.Has(CommandTraits.RunsQueue) && context.Client.Transaction is { } transaction
            ? transaction.Queued.All(queued => queued.Command.Has(trait))
            : context.Has(trait);

    public Verdict Check(CommandContext context)
    {
        ReplicationSettings rules = settings.Replication;
        Client client = context.Client;
        if (rules.Primary is null)
        {
            return replicas.GoodCount < rules.MinReplicas && context.Has(CommandTraits.Write) && !client.MustFinish
                && !client.Sender.IsReplay
                ? "NOREPLICAS Not enough good replicas to write."
                : null;
        }

        if (client.Sender.IsReplay)
        {
            return Verdict.Pass;
        }

        if (rules.IsReadOnly && context.Has(CommandTraits.Write))
        {
            return ReadOnlyError;
        }

        return rules.ServesStaleData || link.State == LinkState.Up || AllHave(context, CommandTraits.Stale) ? null
            : client.Role == ClientRole.Script ? "ERR Can not execute the command on a stale replica"
            : "MASTERDOWN Link with MASTER is down and replica-serve-stale-data is set to 'no'.";
    }
}
