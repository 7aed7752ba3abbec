namespace RespLru.Stress.Fuzzing;

/// <summary>Something that reads untrusted bytes, with a way to make nearly right ones for it.</summary>
internal abstract class FuzzTarget : IDisposable
{
    public static IReadOnlyDictionary<string, Func<Random, FuzzTarget>> ByName { get; } =
        new Dictionary<string, Func<Random, FuzzTarget>>
        {
            ["resp"] = random => new RespTarget(random),
            ["config"] = _ => new ConfigTarget(),
            ["acl"] = _ => new AclTarget(),
            ["rdb"] = _ => new SnapshotTarget(),
            ["restore"] = _ => new RestoreTarget(),
            ["log"] = _ => new LogTarget(),
            ["manifest"] = _ => new ManifestTarget(),
            ["cjson"] = _ => DecoderTarget.Json(),
            ["cmsgpack"] = _ => DecoderTarget.MessagePack(),
            ["lua"] = _ => new LuaSourceTarget(),
            ["json-path"] = _ => new JsonPathTarget(),
            ["trace"] = _ => new TraceTarget(),
            ["commands"] = random => new CommandsTarget(random),
        };

    /// <summary>What one input may allocate, garbage included.</summary>
    public virtual long MaxAllocatedBytes => 128 << 20;

    public abstract byte[] NextInput(Random random);

    /// <summary>False if the input was refused in the proper way. Any exception is a find.</summary>
    public abstract bool Accepts(byte[] input);

    /// <summary>Runs the loop over all inputs, on the thread that suits the target.</summary>
    public virtual void Host(Action feedInputs) => feedInputs();

    public virtual void Dispose()
    {
    }
}
