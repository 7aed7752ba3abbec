using RespLru.Configuration;

namespace RespLru.Engine;

/// <summary>The moments in the life of a server and its clients that a feature may need to hear of.</summary>
internal sealed class ServerEvents
{
    /// <summary>The client has sent RESET, or has been closed. Forget it.</summary>
    public event Action<Client>? ClientReset;

    /// <summary>The client's transaction has been run, discarded or refused.</summary>
    public event Action<Client>? TransactionEnded;

    /// <summary>
    /// CONFIG SET is about to apply these settings. A change that can fail although its value is valid, such as moving
    /// to another port, is made here, and throws <see cref="SettingRefusedException"/> after undoing itself.
    /// </summary>
    public event Action<ServerSettings>? SettingsProposed;

    /// <summary>The settings are in force. It is raised once at the start, and after each CONFIG SET.</summary>
    public event Action? SettingsChanged;

    /// <summary>A full sync has replaced all keys and functions, with no effects that say so.</summary>
    public event Action? DataReplaced;

    /// <summary>CONFIG RESETSTAT.</summary>
    public event Action? StatsReset;

    /// <summary>The server is ending. The keyspace is still whole.</summary>
    public event Action? Stopped;

    /// <summary>How often <see cref="SettingsChanged"/> has been raised.</summary>
    public long SettingsVersion { get; private set; }

    public void RaiseClientReset(Client client) => ClientReset?.Invoke(client);

    public void RaiseTransactionEnded(Client client) => TransactionEnded?.Invoke(client);

    public void RaiseSettingsProposed(ServerSettings wanted) => SettingsProposed?.Invoke(wanted);

    public void RaiseSettingsChanged()
    {
        SettingsVersion++;
        SettingsChanged?.Invoke();
    }

    public void RaiseDataReplaced() => DataReplaced?.Invoke();

    public void RaiseStatsReset() => StatsReset?.Invoke();

    public void RaiseStopped() => Stopped?.Invoke();
}

/// <summary>A valid value of a directive could not be put into effect.</summary>
internal sealed class SettingRefusedException(string directive, string cause) : Exception(cause)
{
    public string Directive => directive;
}
