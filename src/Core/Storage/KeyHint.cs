using RespLru.Values;
using RespLru.Values.Tables;

namespace RespLru.Storage;

/// <summary>What the <see cref="Prefetcher"/> knows of one command of a batch.</summary>
internal struct KeyHint
{
    public bool HasKey;

    /// <summary>The key's, from <see cref="Keyspace.Hash"/>.</summary>
    public uint Hash;

    /// <summary>True when the key seems to hold a large table, of this <see cref="Kind"/>.</summary>
    public bool WantsMember;
    public ValueKind Kind;

    // The prefetcher's own notes from one step to the next.
    public uint Handle;
    public ValueBlocks Blocks;
    public uint MemberHash;
    public int MemberIndex;

    public void SetMember(ReadOnlySpan<byte> member) => MemberHash = MemberTable.HashOf(member);
}
