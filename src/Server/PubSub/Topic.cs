using RespLru.Engine;

namespace RespLru.PubSub;

/// <summary>A channel or pattern that has at least one subscriber.</summary>
internal sealed class Topic(byte[] name)
{
    public byte[] Name => name;

    public HashSet<Client> Subscribers { get; } = [];
}
