using RespLru.Blocking;
using RespLru.Engine;
using RespLru.Persistence;
using RespLru.Protocol;
using RespLru.Values;

namespace RespLru.Replication;

/// <summary>WAIT and WAITAOF: holds a client until its writes have been confirmed.</summary>
internal sealed class Acknowledgements
{
    private const string NoLog = "ERR WAITAOF cannot be used when numlocal is set but appendonly is disabled.";

    private readonly AppendOnlyLog _log;
    private readonly BlockedClients _blocked;
    private readonly ReplicationStream _stream;
    private readonly ReplicaList _replicas;
    private readonly Dictionary<Client, Func<bool>> _waiting = [];

    public Acknowledgements(
        Dispatcher dispatcher, BlockedClients blocked, ReplicationStream stream, ReplicaList replicas,
        AppendOnlyLog log, ServerEvents events)
    {
        (_blocked, _stream, _replicas, _log) = (blocked, stream, replicas, log);
        replicas.Acknowledged += Review;
        events.ClientReset += client => _waiting.Remove(client);
        log.Synced += ReviewSoon;
        events.SettingsChanged += ReviewSoon;

        void ReviewSoon()
        {
            if (_waiting.Count > 0)
            {
                dispatcher.AfterCommand(Review);
            }
        }
    }

    /// <summary>Answers with how many replicas have applied the client's writes, once that is enough.</summary>
    public void WaitForReplicas(CommandContext context, long wanted, long deadline)
    {
        long offset = context.Client.Sender.ReplicationOffset;
        Wait(context, deadline, () => Count() >= wanted, reply => reply.Integer(Count()));

        int Count() => _replicas.All.Count(replica => replica.IsOnline && replica.AppliedOffset >= offset);
    }

    /// <summary>
    /// Answers with whether this server's log, and how many replicas' logs, have the client's writes.
    /// </summary>
    public void WaitForLogs(CommandContext context, bool wantsLocal, long wanted, long deadline)
    {
        if (LacksLog())
        {
            throw new CommandException(NoLog);
        }

        (long position, long offset) = (context.Client.Sender.LogPosition, context.Client.Sender.ReplicationOffset);
        Wait(context, deadline, () => LacksLog() || ((IsOnDisk() || !wantsLocal) && Count() >= wanted), Answer);

        void Answer(ReplyWriter reply)
        {
            if (LacksLog())
            {
                reply.Error(NoLog);
                return;
            }

            reply.Array(2);
            reply.Integer(IsOnDisk());
            reply.Integer(Count());
        }

        bool LacksLog() => wantsLocal && !_log.IsOn;

        bool IsOnDisk() => _log.SyncedPosition >= position;

        int Count() => _replicas.All.Count(replica => replica.IsOnline && replica.SyncedOffset >= offset);
    }

    private void Wait(CommandContext context, long deadline, Func<bool> isEnough, Action<ReplyWriter> answer)
    {
        Client client = context.Client;
        if (isEnough() || !_blocked.TryBlock(context, new BlockOn(0, 0, ValueKind.String, deadline)
        {
            TimeoutReply = answer,
        }))
        {
            answer(context.Reply);
            return;
        }

        // A wait that has ended in another way stays listed until the next review, so it must know itself.
        Suspension? suspension = client.Suspension;
        _waiting[client] = () => client.Suspension != suspension || (isEnough() && _blocked.Unblock(client));
        _stream.RequestAcknowledgements();
    }

    private void Review()
    {
        foreach ((Client client, Func<bool> tryEnd) in _waiting)
        {
            if (tryEnd())
            {
                _waiting.Remove(client);
            }
        }
    }
}
