namespace RespLru.Tests.Support.Differential;

/// <summary>The commands of one family. The differential test finds every subclass in its assembly.</summary>
public abstract class CommandGenerator
{
    /// <summary>The class's name without "Generator". It names the test case and the family's keys.</summary>
    public string Name => GetType().Name.Replace("Generator", "", StringComparison.Ordinal);

    public abstract IReadOnlyList<CommandTemplate> Templates { get; }

    /// <summary>False keeps its keys and other families' apart, where Redis's reply to a mix is undefined.</summary>
    public virtual bool SharesKeys => true;

    /// <summary>True for commands that Redis has only with a module, and so are compared with no real server.</summary>
    public virtual bool NeedsModule => false;

    /// <summary>The family's own placeholders, which may also replace the common ones.</summary>
    public virtual Vocabulary Words => [];
}
