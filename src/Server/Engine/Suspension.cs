namespace RespLru.Engine;

/// <summary>Why a client's next command must wait: it is blocked or paused. It holds no thread.</summary>
internal abstract class Suspension
{
    /// <summary>The client has been closed, so undo the wait.</summary>
    public abstract void Abandon();
}
