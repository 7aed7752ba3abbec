using System.Diagnostics;
using RespLru.Engine;
using RespLru.Network;
using RespLru.Persistence;
using RespLru.Scripting;

namespace RespLru.Replication;

/// <summary>Replaces all data with a primary's snapshot.</summary>
/// <remarks>
/// The snapshot is first read through and its functions are loaded, so that a damaged one costs none of the old data.
/// A long load answers clients with LOADING as it goes, which also shows Sentinel that the server is alive.
/// </remarks>
internal sealed class FullSyncLoader(
    SnapshotData data, EventLoop loop, Admission admission, ReplicationStream stream, ServerEvents events)
    : IAdmissionCheck
{
    private const int KeysPerLookAtClock = 64;

    private static readonly TimeSpan ServingInterval = TimeSpan.FromMilliseconds(10);

    public AdmissionStage Stage => AdmissionStage.Availability;

    public CallKinds AppliesTo => CallKinds.Sent;

    /// <param name="spool">The whole snapshot.</param>
    /// <param name="position">Where it was taken.</param>
    /// <param name="keepAlive">Is called now and then during a long load.</param>
    /// <exception cref="IOException">It cannot be loaded.</exception>
    public void Load(Spool spool, ReplicationPosition position, Action keepAlive)
    {
        long servedAt = Stopwatch.GetTimestamp();
        long keys = 0;
        data.IsLoading = true;
        admission.Enable(this);
        try
        {
            if (data.Keyspace.Databases.Any(database => database.Count > 0))
            {
                Verify(NewLoader());
            }

            Replace(NewLoader(), position);
        }
        finally
        {
            data.IsLoading = false;
            admission.Disable(this);
        }

        SnapshotLoader NewLoader() => new(data, "the primary's snapshot", spool.OpenRead) { BetweenKeys = Serve };

        void Serve()
        {
            if (++keys % KeysPerLookAtClock == 0 && Stopwatch.GetElapsedTime(servedAt) >= ServingInterval)
            {
                keepAlive();
                loop.ServeWhileBusy();
                servedAt = Stopwatch.GetTimestamp();
            }
        }
    }

    public Verdict Check(CommandContext context) =>
        RoleRules.AllHave(context, CommandTraits.Loading) && !context.Has(CommandTraits.Debug)
            ? null
            : "LOADING Redis is loading the dataset in memory";

    private void Verify(SnapshotLoader loader)
    {
        loader.Verify();
        try
        {
            data.Functions.Load(loader.Libraries, LibraryPolicy.Flush, isTimed: false);
        }
        catch (CommandException error)
        {
            throw new IOException($"A function library does not load: {error.Message}", error);
        }
    }

    private void Replace(SnapshotLoader loader, ReplicationPosition position)
    {
        stream.Forget();
        data.Keyspace.Flush(null);
        try
        {
            data.Log.FullSyncLoaded(loader.Load().Loaded);
            stream.Adopt(position, ReplicationStream.DatabaseIn(loader.Annotations));
        }
        catch
        {
            // Half a snapshot is a state that the primary never had.
            data.Keyspace.Flush(null);
            throw;
        }
        finally
        {
            data.IsLoading = false;
            events.RaiseDataReplaced();
        }
    }
}
