using RespLru.Protocol;

namespace RespLru.Engine;

/// <summary>The commands that a client has queued since MULTI.</summary>
internal sealed class Transaction
{
    private const int BytesPerQueuedCommand = 128;

    private readonly List<(Command Command, Request Request)> _queued = [];

    public IReadOnlyList<(Command Command, Request Request)> Queued => _queued;

    /// <summary>Every trait that any queued command has.</summary>
    public CommandTraits Traits { get; private set; }

    /// <summary>The memory held, which counts toward the client's input limit.</summary>
    public long QueuedBytes { get; private set; }

    /// <summary>True once a command was refused, so that EXEC must be too.</summary>
    public bool HasFailed { get; set; }

    public void Queue(CommandContext context)
    {
        if (!HasFailed)
        {
            _queued.Add((context.Command, context.Request.Clone()));
            Traits |= context.Traits;
            QueuedBytes += context.Request.ByteCount + BytesPerQueuedCommand;
        }
    }
}
