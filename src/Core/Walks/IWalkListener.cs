using RespLru.Values;

namespace RespLru.Walks;

/// <summary>Why a <see cref="KeyspaceWalk"/> hands over a key now.</summary>
internal enum WalkCause
{
    /// <summary>The walk has come to it.</summary>
    Reached,

    /// <summary>A command is about to change it, so it is among the hottest.</summary>
    Changing,

    /// <summary>It is about to be deleted, expired or evicted.</summary>
    Leaving,
}

/// <summary>Takes the keys of a <see cref="KeyspaceWalk"/>. It may be called in the middle of a command.</summary>
internal interface IWalkListener
{
    /// <summary>A small key, valid only during the call. It holds a collection, or else the text.</summary>
    void OnKey(ReadOnlySpan<byte> name, in KeyFacts facts, ReadOnlySpan<byte> text, Value? collection, WalkCause cause);

    /// <summary>A large key, which the listener must dispose.</summary>
    void OnLargeKey(FrozenKey key, WalkCause cause);

    /// <summary>All keys are about to change, so the listener must finish the walk and its large keys now.</summary>
    void OnUpheaval();

    /// <summary>Handing a key over early failed, and the walk has ended. The running command is not to blame.</summary>
    void OnFailure(Exception cause);
}
