namespace RespLru.Engine;

/// <summary>A client's switches. RESET clears them all.</summary>
[Flags]
internal enum ClientOptions
{
    None = 0,
    NoTouch = 1,
    NoEvict = 2,
    Monitor = 4,

    /// <summary>CLIENT REPLY OFF: replies are dropped, that of the command which sets this too.</summary>
    RepliesOff = 8,

    /// <summary>CLIENT REPLY SKIP: this reply and the next are dropped.</summary>
    SkipNextReply = 16,

    /// <summary>What the dispatcher turns <see cref="SkipNextReply"/> into.</summary>
    SkipThisReply = 32,

    /// <summary>READONLY: a replica in a cluster answers its reads, in place of sending it to the primary.</summary>
    ReadsReplica = 1 << 10,
}
