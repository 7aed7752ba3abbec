using RespLru.Engine;
using RespLru.Protocol;

namespace RespLru.Persistence;

/// <summary>
/// Refuses writes while they cannot be saved, and PING too so that health checks notice, as Redis does.
/// </summary>
internal sealed class WriteStop(string error, CallKinds appliesTo) : IAdmissionCheck
{
    /// <summary>Clients match on these words.</summary>
    private const string SnapshotError =
        "MISCONF Redis is configured to save RDB snapshots, but it's currently unable to persist to disk. Commands "
        + "that may modify the data set are disabled, because this instance is configured to report errors during "
        + "writes if RDB snapshotting fails (stop-writes-on-bgsave-error option). Please check the Redis logs for "
        + "details about the RDB error.";

    public AdmissionStage Stage => AdmissionStage.Storage;

    public CallKinds AppliesTo => appliesTo;

    public static WriteStop ForSnapshots() => new(SnapshotError, CallKinds.Sent | CallKinds.Scripted);

    /// <summary>The log promises to hold each write, so the program that hosts the server is refused too.</summary>
    public static WriteStop ForLog(string cause) => new(
        "MISCONF Errors writing to the AOF file: " + ReplyText.FromUnicode(cause),
        CallKinds.Sent | CallKinds.Scripted | CallKinds.Embedded);

    public Verdict Check(CommandContext context)
    {
        Client client = context.Client;
        bool isRefused = context.Has(CommandTraits.Write)
            || (client.Role == ClientRole.Connection && context.Command.Has(CommandTraits.ReportsHealth));
        return isRefused && !client.MustFinish && !client.Sender.IsReplay ? error : null;
    }
}
