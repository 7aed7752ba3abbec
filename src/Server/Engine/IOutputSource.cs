namespace RespLru.Engine;

/// <summary>Output that is put in a client's buffer only as fast as its socket takes it: a replica's stream.</summary>
internal interface IOutputSource
{
    /// <summary>The bytes that count toward the client's output limit, in its buffer or still to come.</summary>
    long OwedBytes { get; }

    /// <summary>Comes after each send. It may write more to the client's buffer.</summary>
    void Refill();
}
