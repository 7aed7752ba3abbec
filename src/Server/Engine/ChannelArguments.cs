namespace RespLru.Engine;

/// <summary>Which arguments of a command are channels that its user must be allowed.</summary>
internal enum ChannelArguments
{
    None,
    First,
    All,

    /// <summary>Every argument is a pattern of channels.</summary>
    AllPatterns,
}
