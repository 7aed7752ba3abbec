namespace RespLru.Engine;

/// <summary>Sees every command that runs, those inside transactions and scripts too.</summary>
internal interface ICommandObserver
{
    void BeforeCall(CommandContext context);

    /// <summary>
    /// The command has run, or has blocked. A blocked one is seen again each time that it is retried.
    /// </summary>
    void AfterCall(CommandContext context);
}
