using RespLru.Values;

namespace RespLru.Persistence.Format.Codecs;

/// <summary>
/// Writes and reads one kind of collection. It writes the plainest encoding, which the most versions of Redis can read,
/// and reads every encoding, refusing a value that no commands could have built.
/// </summary>
internal abstract class ValueCodec
{
    /// <summary>About how much of a collection's memory one part covers.</summary>
    public const int PartBytes = 32 * 1024;

    public abstract bool Reads(RdbCode type);

    /// <summary>The collection, which may be empty. It is valid until the command ends.</summary>
    public abstract Value Read(ValueReader reader, RdbCode type);

    public abstract RdbCode TypeOf(Value value);

    /// <summary>The oldest version of the format that has the value's encoding.</summary>
    public virtual int VersionOf(Value value) => Rdb.OldestVersion;

    /// <summary>
    /// Writes as it is enumerated, and pauses after each part with about how many bytes that covered. Commands run
    /// during a pause. They do not change the value, but may move its blocks, so keep no span across one.
    /// </summary>
    public abstract IEnumerable<int> WriteInParts(RdbOutput output, Value value);

    public virtual void Write(RdbOutput output, Value value)
    {
        foreach (int _ in WriteInParts(output, value))
        {
        }
    }
}
